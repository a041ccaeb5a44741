/**
 * Whether workers can share a memory. Without cross-origin isolation one can be made and used, but not posted. Some
 * builds of WebKit do not offer sharing even with isolation.
 */
export const canShareMemory = (): boolean => self.crossOriginIsolated && typeof SharedArrayBuffer === 'function';
