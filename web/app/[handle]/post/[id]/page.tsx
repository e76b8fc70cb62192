export { default } from '../../../post/[id]/page.tsx';
