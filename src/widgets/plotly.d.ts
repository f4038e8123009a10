declare module 'plotly.js-cartesian-dist-min' {
  const Plotly: {
    react(
      node: HTMLElement,
      figure: { data: unknown; layout: unknown; config: unknown }
    ): Promise<unknown>;
    purge(node: HTMLElement): void;
  };
  export default Plotly;
}
