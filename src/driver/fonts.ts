/** What the generic families mean in Chrome's headless shell. Every system has these fonts, or substitutes with the same widths. */
export const COMMON_FONTS = {
  standard: 'Times New Roman',
  serif: 'Times New Roman',
  sansSerif: 'Arial',
  fixed: 'Courier New',
  cursive: 'Script',
  fantasy: 'Impact',
};
