export { findOutside, heapStart } from "./columns";
export { dishFromAngles, dishFromLookAngles } from "./dish/angles";
export { dishGain, dishGainByRow, dishSizeInWavelengths } from "./dish/pattern";
export {
  dishAim, dishFromLocated, dishLocate, dishLocateEarthFixed, dishPlaceStation, dishReportAngles, dishReportLookAngles, dishSetEarth,
  dishTurnLookAngles,
} from "./dish/positions";
