# yaml-language-server: $schema=../scenario.schema.json
# The shells are those reported for the filing; the phasing between planes is made up.
# The emission level and operating rules are ILLUSTRATIVE. The verdicts say nothing about the real system.
# This is a quick survey of a grid. Its steps are too few and too coarse for a firm pass, as the results say.
title: Kuiper on a grid of stations, with illustrative emission levels
frequency_ghz: 19.8
constellation:
  shells:
    - { altitude_km: 630, inclination_deg: 51.9, planes: 34, satellites_per_plane: 34, phase_step_deg: 5.3 }
    - { altitude_km: 610, inclination_deg: 42, planes: 36, satellites_per_plane: 36, phase_step_deg: 3.6 }
    - { altitude_km: 590, inclination_deg: 33, planes: 28, satellites_per_plane: 28, phase_step_deg: 6.9 }
emission:
  eirp_dbw: -17 # illustrative
  idle_attenuation_db: 35 # illustrative
operation:
  min_elevation_deg: 35
  exclusion_deg: 12
  max_co_frequency: 1
station_grid:
  lat_deg: { from: 0, to: 70, step: 10 }
  gso_offset_deg: { from: 0, to: 75, step: 15 }
  dishes:
    - { pattern: s1428, diameter_m: 0.7 }
    - { pattern: s1428, diameter_m: 0.9 }
time: { step_s: 1, steps: 86400 }
