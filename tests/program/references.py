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


def variation(values):
    return abs(np.diff(values)).sum()


def coarsened(values, cells):
    return values.reshape(cells, -1).mean(axis=1)
