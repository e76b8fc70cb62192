export { default } from '../../../year/[year]/page.tsx';
