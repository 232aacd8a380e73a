// The package ships no types; these are the parts in use.
declare module 'jstat' {
  const jStat: {
    chisquare: { inv(probability: number, freedom: number): number };
    centralF: { cdf(value: number, freedom1: number, freedom2: number): number };
    normal: { inv(probability: number, mean: number, deviation: number): number };
    studentt: { inv(probability: number, freedom: number): number };
  };
  export default jStat;
}
