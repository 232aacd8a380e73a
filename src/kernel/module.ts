const modules = new Map<string, WebAssembly.Module>();

/** Compiles a binary once. Throws where the runtime lacks or forbids what it needs. */
export function moduleOf(base64: string): WebAssembly.Module {
  if (!modules.has(base64)) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    modules.set(base64, new WebAssembly.Module(bytes));
  }
  return modules.get(base64)!;
}
