"""The bytes of checkpoints, read and written as doc/restart.md describes them."""

import struct
import zlib
from pathlib import Path

STORED = Path(__file__).parent / "stored"
SIGNATURE = b"ActiveFlux\r\n" + struct.pack("<I", 2)


def numbers(*values):
    return struct.pack(f"<{len(values)}d", *values)


def string(content):
    return struct.pack("<Q", len(content)) + content


def strings(data):
    while data:
        [n] = struct.unpack_from("<Q", data)
        yield data[8:8 + n]
        data = data[8 + n:]


def sealed(data):
    return data + struct.pack("<I", zlib.crc32(data))


def encode(sections):
    body = b"".join(string(name.encode()) + string(content) for name, content in sections.items())
    return sealed(SIGNATURE + struct.pack("<Q", 28 + len(body)) + body)


def decode(data):
    parts = list(strings(data[24:-4]))
    return {name.decode(): content for name, content in zip(parts[::2], parts[1::2])}
