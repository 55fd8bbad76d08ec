/** The warehouse's part of `burnish.config.ts`. */
export interface WarehouseConfig {}
