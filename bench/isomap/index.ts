import type { Benchmark } from "../harness.ts";
import { apspCases } from "./apsp.ts";
import { isomapCases } from "./isomap.ts";
import { knnCases } from "./knn.ts";

export { sweep } from "./isomap.ts";

const benchmark: Benchmark = { ...isomapCases, ...knnCases, ...apspCases };
export default benchmark;
