export * from '../../sources/outgoing-tables';
