export { default } from '../../overview/page.tsx';
