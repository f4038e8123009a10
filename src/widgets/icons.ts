import { LabIcon } from '@jupyterlab/ui-components';

const svg = (body: string): string =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">${body}</svg>`;
const STAR = 'M12 3.5l2.7 5.6 6.1.8-4.5 4.3 1.1 6.1-5.4-2.9-5.4 2.9 1.1-6.1-4.5-4.3 6.1-.8z';

/** A funnel over a drop. */
export const liquerIcon = new LabIcon({
  name: 'jupyterlab-liquer:logo',
  svgstr: svg(
    '<path class="jp-icon3" fill="#616161" d="M2 3h20l-8 8v3h-4v-3zM12 15.5c2 2.3 3 3.7 3 5a3 2.7 0 0 1-6 0c0-1.3 1-2.7 3-5z"/>'
  )
});

export const starIcon = new LabIcon({
  name: 'jupyterlab-liquer:star',
  svgstr: svg(
    `<path class="jp-icon3" stroke="#616161" stroke-width="1.8" stroke-linejoin="round" fill-opacity="0" d="${STAR}"/>`
  )
});

/** An arrow down to a line. */
export const followIcon = new LabIcon({
  name: 'jupyterlab-liquer:follow',
  svgstr: svg(
    '<path class="jp-icon3" fill="#616161" d="M7.4 3.6 12 8.2l4.6-4.6L18 5l-6 6-6-6zm0 6L12 14.2l4.6-4.6L18 11l-6 6-6-6zM5 19h14v2H5z"/>'
  )
});

export const chartIcon = new LabIcon({
  name: 'jupyterlab-liquer:chart',
  svgstr: svg(
    '<path class="jp-icon3" fill="#616161" d="M4 11h4v9H4zM10 4h4v16h-4zM16 14h4v6h-4z"/>'
  )
});
