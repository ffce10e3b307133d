import { familySyntax } from '../mysql-family/alter';
import { mysql } from './create';

export const syntax = familySyntax(mysql);
