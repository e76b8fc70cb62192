export { default } from '../../watches/page.tsx';
