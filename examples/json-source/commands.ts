// In this folder: liquer eval --commands commands.ts table_from-shop-products
import { dataset } from 'jupyterlab-liquer';
import { JsonSource } from './json-source';

dataset().addServer('shop', new JsonSource('shop.json'));
