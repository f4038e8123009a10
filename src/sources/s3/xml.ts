export { elementsOf, textIn } from '../../base/xml';
