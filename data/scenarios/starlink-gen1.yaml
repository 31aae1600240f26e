# yaml-language-server: $schema=../scenario.schema.json
# The shells are those reported for the filing; the phasing between planes is made up.
# The emission level and operating rules are ILLUSTRATIVE. The verdicts say nothing about the real system.
title: Starlink, first generation, with illustrative emission levels
frequency_ghz: 11.7
constellation:
  shells:
    - { altitude_km: 550, inclination_deg: 53, planes: 72, satellites_per_plane: 22, phase_step_deg: 8.86 }
    - { altitude_km: 540, inclination_deg: 53.2, planes: 72, satellites_per_plane: 22, node_deg: 2.5, phase_step_deg: 3.86 }
    - { altitude_km: 570, inclination_deg: 70, planes: 36, satellites_per_plane: 20, phase_step_deg: 5.5 }
    - { altitude_km: 560, inclination_deg: 97.6, planes: 6, satellites_per_plane: 58, phase_step_deg: 1.03 }
    - { altitude_km: 560, inclination_deg: 97.6, planes: 4, satellites_per_plane: 43, node_deg: 15, phase_step_deg: 2.09 }
emission:
  pfd_dbw_m2: -146 # illustrative
  idle_attenuation_db: 28 # illustrative
operation:
  min_elevation_deg: 25
  exclusion_deg: 18
  max_co_frequency: 1
stations:
  - { name: Paris, lat_deg: 48.85, lon_deg: 2.35, gso_lon_deg: 19.2, pattern: bo1443, diameter_m: 0.6 }
  - { name: Nairobi, lat_deg: -1.29, lon_deg: 36.82, gso_lon_deg: 36, pattern: bo1443, diameter_m: 0.45 }
  - { name: Sydney, lat_deg: -33.87, lon_deg: 151.21, gso_lon_deg: 156, pattern: s1428, diameter_m: 0.6 }
time: { step_s: 0.2, steps: 1000000 }
