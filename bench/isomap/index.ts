import type { Benchmark } from "../harness.ts";
import { isomapCases } from "./isomap.ts";
import { knnCases } from "./knn.ts";

const benchmark: Benchmark = { ...isomapCases, ...knnCases };
export default benchmark;
