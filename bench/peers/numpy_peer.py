"""BO.1443 gains, and a brute-force epfd simulation, in NumPy float64.

Usage: numpy_peer.py gain COLUMNS RESULT D_OVER_LAMBDA, or numpy_peer.py simulate SCENARIO RESULT STEPS.
Each line on standard input runs it once, and is answered when that is done.
"""
import json
import sys

import numpy as np

EARTH_KM, GSO_KM, MU, J2, EARTH_RATE = 6378.145, 42164.2, 398601.2, 0.001082636, np.radians(4.1780745823e-3)
CHUNK = 16384  # Keeps the temporaries in the cache.


def small_dish_dbi(size, cos_phi, up):
    phi = np.degrees(np.arccos(np.clip(cos_phi, -1, 1)))
    sin_theta = up / np.sqrt(np.maximum(1 - cos_phi**2, 1e-30))
    log_phi = np.log10(np.maximum(phi, 1e-30))
    lift = 8 * np.maximum(sin_theta, 0)
    log_top = np.where(sin_theta >= np.sin(np.radians(56.25)), np.log10(90), np.log10(120))
    rising = -10 + (2 + lift) * np.maximum(log_phi - np.log10(50), 0) / (log_top - np.log10(50))
    falling = -17 + (9 + lift) * (np.log10(180) - log_phi) / (np.log10(180) - log_top)
    core = np.maximum(20 * np.log10(size) + 8.1 - 0.0025 * (size * phi) ** 2, 29 - 25 * np.log10(95 / size))
    return np.where(phi < 95 / size, core, np.where(phi < 36.3, 29 - 25 * log_phi, np.minimum(rising, falling)))


def gain_job(path, size):
    columns = np.fromfile(path).reshape(4, -1)
    gains = np.empty(columns.shape[1])

    def run():
        for start in range(0, len(gains), CHUNK):
            gso_az, gso_el, sat_az, sat_el = np.radians(columns[:, start:start + CHUNK])
            sin_gso, sin_sat = np.sin(gso_el), np.sin(sat_el)
            cos_gso, ahead = np.sqrt(1 - sin_gso**2), np.sqrt(1 - sin_sat**2) * np.cos(sat_az - gso_az)
            gains[start:start + CHUNK] = small_dish_dbi(float(size), ahead * cos_gso + sin_sat * sin_gso, sin_sat * cos_gso - ahead * sin_gso)
        return gains
    return run


def shell_satellites(shell):
    plane, slot = np.divmod(np.arange(shell["planes"] * shell["satellites_per_plane"]), shell["satellites_per_plane"])
    radius, tilt = EARTH_KM + shell["altitude_km"], np.radians(shell["inclination_deg"])
    k = 1.5 * J2 * (EARTH_KM / radius) ** 2
    motion = np.sqrt(MU / radius**3) * (1 + k * (1 - 1.5 * np.sin(tilt) ** 2))
    node = np.radians(shell["node_deg"] + plane * shell["node_step_deg"])
    phase = np.radians(shell["phase_deg"] + plane * shell["phase_step_deg"] + slot * 360 / shell["satellites_per_plane"])
    rates = -k * motion * np.cos(tilt) - EARTH_RATE, motion * (1 + k * (2 - 2.5 * np.sin(tilt) ** 2))
    return np.broadcast_arrays(radius, np.cos(tilt), np.sin(tilt), node, phase, *rates)


def simulate_job(path, steps):
    """Every satellite's position at every step; the gain of the visible ones only."""
    with open(path) as file:
        scenario = json.load(file)
    station = scenario["stations"][0]
    radius, cos_tilt, sin_tilt, node, phase, node_rate, phase_rate = np.hstack([shell_satellites(s) for s in scenario["constellation"]["shells"]])
    lat, lon, gso_lon = np.radians([station["lat_deg"], station["lon_deg"], station["gso_lon_deg"]])
    zenith = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    forward = GSO_KM * np.array([np.cos(gso_lon), np.sin(gso_lon), 0]) - EARTH_KM * zenith
    forward /= np.linalg.norm(forward)
    up = zenith - forward * (zenith @ forward)
    up /= np.linalg.norm(up)
    size = station["diameter_m"] * scenario["frequency_ghz"] / 0.299792458
    epfd = np.empty(int(steps))
    batch = max(1, CHUNK // len(radius))

    def run():
        for start in range(0, len(epfd), batch):
            time = scenario["time"]["step_s"] * np.arange(start, min(start + batch, len(epfd)))[:, None]
            nodes, phases = node + node_rate * time, phase + phase_rate * time
            cos_node, sin_node, along, high = np.cos(nodes), np.sin(nodes), radius * np.cos(phases), radius * np.sin(phases)
            x, y, z = along * cos_node - high * cos_tilt * sin_node, along * sin_node + high * cos_tilt * cos_node, high * sin_tilt
            visible = np.nonzero(x * zenith[0] + y * zenith[1] + z * zenith[2] > EARTH_KM)
            look = np.stack([x[visible], y[visible], z[visible]], axis=1) - EARTH_KM * zenith
            distance = np.linalg.norm(look, axis=1)
            power = 10 ** (small_dish_dbi(size, look @ forward / distance, look @ up / distance) / 10) / (4e6 * np.pi * distance**2)
            level = scenario["emission"]["eirp_dbw"] - 20 * np.log10(size) - 8.1
            epfd[start:start + batch] = level + 10 * np.log10(np.bincount(visible[0], power, len(time)))
        return epfd
    return run


job = {"gain": gain_job, "simulate": simulate_job}[sys.argv[1]](sys.argv[2], sys.argv[4])
for _ in sys.stdin:
    result = job()
    print("done", flush=True)
result.tofile(sys.argv[3])
