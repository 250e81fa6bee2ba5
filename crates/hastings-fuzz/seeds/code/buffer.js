const view = new DataView(new ArrayBuffer(8)), T = new Float32Array([1, 2]);
const g = (a, b = 1) => a ** b;
export function f(x) {
  var n = x | 0
  view.setFloat64(0, x);
  for (const c of [1, 2]) n += c >>> 1;
  return Math.fround(g(T[n & 1])) + view.getUint16(0) + Number(BigInt.asIntN(64, 3n * BigInt(n)));
}
