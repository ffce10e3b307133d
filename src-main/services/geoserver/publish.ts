export { publishGeoServer } from '../../jobs/geoserver/publish';
