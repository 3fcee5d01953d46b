/**
 * The work that visits every segment of a region several times. In JavaScript, compiling these loops and allocating
 * their arrays cost more than running them.
 */
export { around, edgeCount, edgeOf, leaving, linkFans, orderEdges, origin } from "./fans";
export { findPairs } from "./pairs";
export { begin } from "./plane";
export { keys, vertexCount, weld, xy } from "./weld";
