/** The optional library, in a file of its own so that the browser's build can put another way of loading it here. */
export const importHdf5 = (): Promise<typeof import('h5wasm')> => import('h5wasm');
