import './base.css';
import './table.css';
import './explorer.css';
import './first-rows.css';
