// The parts of ECharts that images are drawn with. A kind of series must be listed here to be drawn.
import { CustomChart, LineChart, PieChart, ScatterChart } from 'echarts/charts';
import {
  GraphicComponent,
  GridComponent,
  LegendComponent,
  VisualMapComponent
} from 'echarts/components';
import { init, use } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { SVGRenderer } from 'echarts/renderers';

use([CustomChart, LineChart, PieChart, ScatterChart]);
use([GraphicComponent, GridComponent, LegendComponent, VisualMapComponent]);
use([LabelLayout, SVGRenderer]);

export { init };
