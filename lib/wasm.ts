const compiled = new Map<string, WebAssembly.Module>();

/**
 * A fresh instance of a kernel from `generated/`. The code is compiled once per thread.
 * WebAssembly memory never shrinks, so let a large instance go when its task ends.
 * `host` has the functions that the kernel's `host.ts` declares.
 */
export function instantiate<Exports>(
  base64: string,
  host: WebAssembly.ModuleImports = {},
): Exports & { readonly memory: WebAssembly.Memory } {
  const module = compiled.get(base64) ?? new WebAssembly.Module(Buffer.from(base64, "base64"));
  compiled.set(base64, module);
  return new WebAssembly.Instance(module, { host }).exports as Exports & { memory: WebAssembly.Memory };
}
