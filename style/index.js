import './base.css';
import './table.css';
import './explorer.css';
import './first-rows.css';
import './steps.css';
import './chart-builder.css';
