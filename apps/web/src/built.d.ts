// What build.ts gives the page's code to import.

declare module "built:engine.js" {
  export interface Engine {
    HEAPU8: Uint8Array;
    _malloc(size: number): number;
    _free(address: number): void;
    _multistage_serve(request: number, bytes: number, size: number): void;
  }

  export default function createEngine(settings: {
    instantiateWasm(
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance) => void,
    ): object;
    send(json: string): void;
  }): Promise<Engine>;
}

declare module "built:worker.js" {
  const source: string;
  export default source;
}

declare module "*.yaml" {
  const text: string;
  export default text;
}
