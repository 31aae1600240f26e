export { findOutside, heapStart, translateCodes } from "./columns";
export { dishFromAngles, dishFromLookAngles } from "./dish/angles";
export { dishGain, dishGainByRow, dishSizeInWavelengths } from "./dish/pattern";
export {
  dishAim, dishFromLocated, dishLocate, dishLocateEarthFixed, dishPlaceStation, dishReportAngles, dishReportLookAngles, dishSetEarth,
  dishTurnLookAngles,
} from "./dish/positions";
export { simulationAddShell } from "./simulation/shells";
export { simulationFinishBlock, simulationSetUp } from "./simulation/sum";
export { simulationAddTrack, simulationKnots } from "./simulation/tracks";
export { simulationFrame, simulationStation } from "./simulation/view";
export { hcmCombine8a, hcmFrame8a } from "./hcm/mobile";
export { hcmCombine8b, hcmDifferences, hcmLinkElevation, hcmReportAttenuations, hcmReportTda, hcmUseCuts } from "./hcm/fixed";
export { sweepPairs, sweepSameLinkCount, sweepEvaluatedCount } from "./hcm/sweep";
export { curtainGain, curtainPower, curtainResolve } from "./hf/curtain";
