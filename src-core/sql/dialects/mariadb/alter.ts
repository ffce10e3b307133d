import { familySyntax } from '../mysql-family/alter';
import { mariadb } from './create';

export const syntax = familySyntax(mariadb);
