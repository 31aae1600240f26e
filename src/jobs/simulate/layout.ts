// How a simulation's steps are shared among tasks: station by station, and in time within each.
import { makeVictim, type Victim } from "../../models/epfd/epfd.js";
import { satelliteCount } from "../../models/epfd/orbits.js";
import type { SimulationSpec } from "./spec.js";

export const satellitesOf = (spec: SimulationSpec): number => satelliteCount(spec.shells) + spec.elements.length;
export const tasksPerStation = (spec: SimulationSpec): number => Math.ceil(spec.time.steps / spec.taskSteps);

export function taskRange(spec: SimulationSpec, task: number): { station: number; firstStep: number; steps: number } {
  const firstStep = (task % tasksPerStation(spec)) * spec.taskSteps;
  return { station: Math.floor(task / tasksPerStation(spec)), firstStep, steps: Math.min(spec.taskSteps, spec.time.steps - firstStep) };
}

export const victimOf = (spec: SimulationSpec, index: number): Victim =>
  makeVictim(spec.stations[index].station, spec.scenario.frequency_ghz, spec.emission, spec.stations[index].operation);
