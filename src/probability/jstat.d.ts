// The package ships no types; these are the parts in use.
declare module 'jstat' {
  const jStat: {
    chisquare: { inv(probability: number, freedom: number): number };
    studentt: { inv(probability: number, freedom: number): number };
  };
  export default jStat;
}
