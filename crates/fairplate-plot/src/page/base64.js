// The model's arrays come as text.

/** @param {string} base64 */
export function bytes(base64) {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, k) => text.charCodeAt(k));
}
