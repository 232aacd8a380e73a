// The module in SIMD, for the two kinds of table over all states.
export { addProduct, extremes, gather, mark, raise, sumOut, sumOutBinary } from './dense-simd';
export { chooseBest, followChosen, readChosen, sumRows } from './sequence-simd';
