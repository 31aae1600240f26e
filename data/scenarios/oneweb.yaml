# yaml-language-server: $schema=../scenario.schema.json
# The shell of a OneWeb-like ITU test filing, at the official step and run length: 23.8 million steps.
# The mask and operating rules are ILLUSTRATIVE. The verdict says nothing about the real system.
title: OneWeb-like shell, with an illustrative mask
frequency_ghz: 17.80002
constellation:
  shells:
    - { altitude_km: 1200, inclination_deg: 87.9, planes: 18, satellites_per_plane: 43, node_step_deg: 10.2, phase_step_deg: 4.19 }
emission:
  mask: illustrative-mask.xml
operation:
  min_elevation_deg: 25
  exclusion_deg: 8
  max_co_frequency: 2
stations:
  - { name: Oslo, lat_deg: 59.91, lon_deg: 10.75, gso_lon_deg: -1, pattern: s1428, diameter_m: 1 }
time: s1503
