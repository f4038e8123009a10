const PALETTE = [
  ...'#1f77b4 #ff7f0e #2ca02c #d62728 #9467bd #8c564b #e377c2 #7f7f7f #bcbd22 #17becf'.split(' '),
  ...'#aec7e8 #ffbb78 #98df8a #ff9896 #c5b0d5 #c49c94 #f7b6d2 #c7c7c7 #dbdb8d #9edae5'.split(' ')
];

/** Viridis. */
export const COLOR_SCALE = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725'];

/** Past the palette, hues step by the golden angle, so that no two series are alike. */
export function colourAt(index: number): string {
  return (
    PALETTE[index] ?? `hsl(${Math.round(index * 137.508) % 360},55%,${45 + (index % 3) * 10}%)`
  );
}

export const THEMES = {
  light: { paper: '#ffffff', text: '#333333', grid: '#e6e6e6', line: '#9e9e9e' },
  dark: { paper: '#111111', text: '#e6e6e6', grid: '#333333', line: '#757575' }
} as const;
