"""Reference solutions that share nothing with the program."""

import numpy as np


def smooth_euler(cells, n=512, end=0.25, steps=4000):
    """The averages of the density of prm/smooth_euler.prm, from a Fourier method."""
    x, k = np.arange(n) / n, 2j * np.pi * np.fft.rfftfreq(n, 1 / n)
    pulse = 1 + 0.5 * np.exp(-80 * (x - 0.5) ** 2)

    def rate(q):
        v = q[1] / q[0]
        p = 0.4 * (q[2] - 0.5 * q[1] * v)
        return -np.fft.irfft(k * np.fft.rfft([q[1], q[1] * v + p, v * (q[2] + p)]))

    q, dt = np.array([pulse, 0 * x, pulse / 0.4]), end / steps
    for _ in range(steps):
        a = rate(q)
        b = rate(q + dt / 2 * a)
        c = rate(q + dt / 2 * b)
        q = q + dt / 6 * (a + 2 * b + 2 * c + rate(q + dt * c))
    modes = np.fft.rfft(q[0])[:-1] / n
    centres = (np.arange(cells) + 0.5) / cells
    weights = np.sinc(np.arange(n // 2) / cells) * np.where(np.arange(n // 2) > 0, 2, 1)
    return (np.exp(np.outer(centres, k[:-1])) @ (weights * modes)).real


def explosion(cells, n=1500, end=0.25):
    """The averages of the density of prm/explosion_3d.prm, from a radial finite volume method of
    second order with the HLL flux."""
    faces = np.linspace(0, 1, n + 1)
    r, volumes = 0.5 * (faces[1:] + faces[:-1]), np.diff(faces**3) / 3

    def conserved(w):
        return np.array([w[0], w[0] * w[1], 2.5 * w[2] + 0.5 * w[0] * w[1] ** 2])

    def flux(w):
        return conserved(w) * w[1] + np.array([0 * w[2], w[2], w[2] * w[1]])

    def rate(q):
        v = q[1] / q[0]
        w = np.pad([q[0], v, 0.4 * (q[2] - 0.5 * q[1] * v)], ((0, 0), (2, 2)), mode="edge")
        a, b = np.diff(w)[:, :-1], np.diff(w)[:, 1:]
        half = np.maximum(a * b, 0) / np.where(a * b > 0, a + b, 1)
        left, right = (w[:, 1:-1] + half)[:, :-1], (w[:, 1:-1] - half)[:, 1:]
        speeds = [s[1] + sign * np.sqrt(1.4 * s[2] / s[0]) for sign in (-1, 1)
                  for s in (left, right)]
        low, high = np.minimum(np.min(speeds, axis=0), 0), np.maximum(np.max(speeds, axis=0), 0)
        f = (high * flux(left) - low * flux(right)
             + low * high * (conserved(right) - conserved(left))) / (high - low)
        push = np.array([0 * r, w[2, 2:-2] * np.diff(faces**2), 0 * r])
        return (push - np.diff(f * faces**2)) / volumes

    q = conserved(np.where(r < 0.4, [[1], [0], [1]], [[0.125], [0], [0.1]]))
    steps = round(5 * n * end)
    for _ in range(steps):
        q = 0.5 * (q + (half_way := q + end / steps * rate(q)) + end / steps * rate(half_way))
    fine = 6
    x = (np.arange(cells * fine) + 0.5) * 2 / (cells * fine) - 1
    radii = np.sqrt(x[:, None, None] ** 2 + x[:, None] ** 2 + x**2)
    return np.interp(radii, r, q[0]).reshape([cells, fine] * 3).mean(axis=(1, 3, 5))


def variation(values):
    return abs(np.diff(values)).sum()


def coarsened(values, cells):
    return values.reshape(cells, -1).mean(axis=1)
