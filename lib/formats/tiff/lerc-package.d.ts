declare module "lerc" {
  const lerc: {
    decode(
      blob: ArrayBuffer,
      options: { returnPixelInterleavedDims: boolean },
    ): { pixels: import("./samples.ts").Samples[]; mask?: Uint8Array | null };
  };
  export default lerc;
}
