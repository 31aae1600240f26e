<?xml version="1.0"?>
<!-- Made up to show the format. It describes no real system. -->
<satellite_system ntc_id="0" sat_name="ILLUSTRATIVE">
  <pfd_mask mask_id="1" low_freq_mhz="10700" high_freq_mhz="20200" refbw_khz="40" type="alpha_deltaLongitude" a_name="latitude" b_name="alpha" c_name="deltaLongitude">
    <by_a a="0">
      <by_b b="-180"><pfd c="-40">-147</pfd><pfd c="0">-141</pfd><pfd c="40">-147</pfd></by_b>
      <by_b b="-20"><pfd c="-40">-147</pfd><pfd c="0">-141</pfd><pfd c="40">-147</pfd></by_b>
      <by_b b="-8"><pfd c="-40">-153</pfd><pfd c="0">-147</pfd><pfd c="40">-153</pfd></by_b>
      <by_b b="-3"><pfd c="-40">-174</pfd><pfd c="0">-168</pfd><pfd c="40">-174</pfd></by_b>
      <by_b b="0"><pfd c="-40">-178</pfd><pfd c="0">-172</pfd><pfd c="40">-178</pfd></by_b>
      <by_b b="3"><pfd c="-40">-174</pfd><pfd c="0">-168</pfd><pfd c="40">-174</pfd></by_b>
      <by_b b="8"><pfd c="-40">-153</pfd><pfd c="0">-147</pfd><pfd c="40">-153</pfd></by_b>
      <by_b b="20"><pfd c="-40">-147</pfd><pfd c="0">-141</pfd><pfd c="40">-147</pfd></by_b>
      <by_b b="180"><pfd c="-40">-147</pfd><pfd c="0">-141</pfd><pfd c="40">-147</pfd></by_b>
    </by_a>
  </pfd_mask>
</satellite_system>
