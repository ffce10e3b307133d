-- A dump of what commit ae2d789 published for town.ftype.json.
SET foreign_key_checks = 0;
CREATE TABLE `ftstudio_design` (
  `table_name` varchar(64) NOT NULL,
  `design` longtext NOT NULL,
  PRIMARY KEY (`table_name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;
INSERT INTO `ftstudio_design` VALUES
('owner','{\"version\":1,\"projects\":[\"town\"],\"type\":{\"id\":\"people\",\"name\":\"Owner\",\"title\":\"Owner\",\"primaryKey\":[\"id\"],\"properties\":[{\"name\":\"id\",\"type\":\"int32\",\"required\":true,\"generated\":true},{\"name\":\"name\",\"type\":\"text\",\"required\":true,\"unique\":true,\"pattern\":\"[A-Z].*\"},{\"name\":\"home\",\"type\":\"int64\",\"references\":{\"featureType\":\"parcel\",\"property\":\"nr\"}},{\"name\":\"address\",\"type\":\"object\",\"properties\":[{\"name\":\"street\",\"type\":\"text\",\"required\":true},{\"name\":\"nr\",\"type\":\"int16\",\"min\":1}]}]},\"seen\":{\"description\":\"Owner\",\"primaryKey\":[\"id\"],\"indexes\":[]},\"columns\":[{\"name\":\"id\",\"id\":\"[\\\"id\\\"]\",\"seen\":{\"type\":\"int32\",\"required\":true,\"generated\":true},\"checks\":[]},{\"name\":\"name\",\"id\":\"[\\\"name\\\"]\",\"seen\":{\"type\":\"text\",\"required\":true,\"unique\":true,\"length\":255},\"checks\":[{\"name\":\"owner_name_pattern\",\"rule\":\"pattern\",\"condition\":\"`name` regexp \'^(?:[A-Z][^\\\\\\\\n\\\\\\\\r]*)\\\\\\\\z\'\"}]},{\"name\":\"home\",\"id\":\"[\\\"home\\\"]\",\"seen\":{\"type\":\"int64\"},\"checks\":[],\"hadRelation\":true},{\"name\":\"address_street\",\"id\":\"[\\\"address\\\",\\\"street\\\"]\",\"seen\":{\"type\":\"text\"},\"checks\":[{\"name\":\"owner_address_street_required\",\"rule\":\"required\",\"condition\":\"`address_street` is not null or `address_nr` is null\"}]},{\"name\":\"address_nr\",\"id\":\"[\\\"address\\\",\\\"nr\\\"]\",\"seen\":{\"type\":\"int16\",\"min\":1},\"checks\":[{\"name\":\"owner_address_nr_range\",\"rule\":\"range\",\"condition\":\"`address_nr` >= 1\"}]}],\"names\":[\"owner\",\"owner_name_pattern\",\"owner_address_nr_range\",\"owner_address_street_required\",\"owner_pkey\",\"owner_name_key\",\"owner_home_fkey\",\"owner_id_seq\"],\"lateKeys\":[]}'),
('parcel','{\"version\":1,\"projects\":[\"town\"],\"type\":{\"name\":\"parcel\",\"primaryKey\":[\"nr\"],\"properties\":[{\"name\":\"nr\",\"type\":\"int64\",\"required\":true},{\"name\":\"owner\",\"type\":\"int32\",\"references\":{\"featureType\":\"Owner\",\"property\":\"id\"}},{\"id\":\"kind\",\"name\":\"use\",\"type\":\"text\",\"length\":20,\"values\":[{\"value\":\"shop\",\"label\":\"Shop\"},{\"value\":\"home\"}],\"default\":\"home\"},{\"name\":\"area\",\"description\":\"As measured\",\"type\":\"float64\",\"min\":0,\"unit\":\"m2\"},{\"name\":\"price\",\"type\":\"decimal\",\"indexed\":true,\"precision\":12,\"scale\":2},{\"name\":\"sold\",\"type\":\"boolean\",\"default\":false},{\"name\":\"built\",\"type\":\"date\"},{\"name\":\"opens\",\"type\":\"time\"},{\"name\":\"seen\",\"type\":\"datetime\"},{\"name\":\"ref\",\"type\":\"uuid\",\"generated\":true},{\"name\":\"extra\",\"type\":\"json\"},{\"name\":\"tags\",\"type\":\"text\",\"maxOccurs\":3},{\"name\":\"geom\",\"type\":\"geometry\",\"required\":true,\"geometry\":{\"type\":\"MultiPolygon\",\"crs\":\"EPSG:28992\",\"valid\":true}}],\"indexes\":[{\"name\":\"by_age\",\"properties\":[\"built\",\"use\"]}]},\"seen\":{\"primaryKey\":[\"nr\"],\"indexes\":[{\"name\":\"by_age\",\"properties\":[\"built\",\"use\"]}]},\"columns\":[{\"name\":\"nr\",\"id\":\"[\\\"nr\\\"]\",\"seen\":{\"type\":\"int64\",\"required\":true},\"checks\":[]},{\"name\":\"owner\",\"id\":\"[\\\"owner\\\"]\",\"seen\":{\"description\":\"Refers to id of Owner\",\"type\":\"int32\"},\"checks\":[],\"hadRelation\":true},{\"name\":\"use\",\"id\":\"[\\\"kind\\\"]\",\"seen\":{\"description\":\"Codes: shop = Shop\",\"type\":\"text\",\"length\":20,\"values\":[{\"value\":\"shop\"},{\"value\":\"home\"}],\"default\":\"home\"},\"checks\":[{\"name\":\"parcel_use_values\",\"rule\":\"values\",\"condition\":\"`use` in (\'shop\',\'home\')\"}]},{\"name\":\"area\",\"id\":\"[\\\"area\\\"]\",\"seen\":{\"description\":\"As measured.\",\"type\":\"float64\",\"min\":0,\"unit\":\"m2\"},\"checks\":[{\"name\":\"parcel_area_range\",\"rule\":\"range\",\"condition\":\"`area` >= 0\"}]},{\"name\":\"price\",\"id\":\"[\\\"price\\\"]\",\"seen\":{\"type\":\"decimal\",\"indexed\":true,\"precision\":12,\"scale\":2},\"checks\":[]},{\"name\":\"sold\",\"id\":\"[\\\"sold\\\"]\",\"seen\":{\"type\":\"boolean\",\"default\":false},\"checks\":[{\"name\":\"parcel_sold_type\",\"rule\":\"type\",\"condition\":\"`sold` in (0,1)\"}]},{\"name\":\"built\",\"id\":\"[\\\"built\\\"]\",\"seen\":{\"type\":\"date\"},\"checks\":[]},{\"name\":\"opens\",\"id\":\"[\\\"opens\\\"]\",\"seen\":{\"type\":\"time\"},\"checks\":[{\"name\":\"parcel_opens_type\",\"rule\":\"type\",\"condition\":\"`opens` between \'00:00:00\' and \'23:59:59.999999\'\"}]},{\"name\":\"seen\",\"id\":\"[\\\"seen\\\"]\",\"seen\":{\"type\":\"datetime\"},\"checks\":[]},{\"name\":\"ref\",\"id\":\"[\\\"ref\\\"]\",\"seen\":{\"type\":\"uuid\",\"generated\":true},\"checks\":[]},{\"name\":\"extra\",\"id\":\"[\\\"extra\\\"]\",\"seen\":{\"type\":\"json\"},\"checks\":[]},{\"name\":\"tags\",\"id\":\"[\\\"tags\\\"]\",\"seen\":{\"type\":\"json\"},\"checks\":[]},{\"name\":\"geom\",\"id\":\"[\\\"geom\\\"]\",\"seen\":{\"type\":\"geometry\",\"required\":true,\"geometry\":{\"type\":\"MultiPolygon\",\"crs\":\"EPSG:28992\"}},\"checks\":[{\"name\":\"parcel_geom_srid\",\"rule\":\"srid\",\"condition\":\"srid(`geom`) = 28992\"}]}],\"names\":[\"parcel\",\"parcel_use_values\",\"parcel_area_range\",\"parcel_sold_type\",\"parcel_opens_type\",\"parcel_geom_srid\",\"parcel_pkey\",\"by_age\",\"parcel_price_idx\",\"parcel_geom_gix\",\"parcel_owner_fkey\"],\"lateKeys\":[\"parcel_owner_fkey\"]}');
CREATE TABLE `owner` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `name` varchar(255) NOT NULL,
  `home` bigint(20) DEFAULT NULL COMMENT 'Refers to nr of parcel',
  `address_street` longtext DEFAULT NULL,
  `address_nr` smallint(6) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `owner_name_key` (`name`),
  KEY `owner_home_fkey` (`home`),
  CONSTRAINT `owner_home_fkey` FOREIGN KEY (`home`) REFERENCES `parcel` (`nr`),
  CONSTRAINT `owner_name_pattern` CHECK (`name` regexp '^(?:[A-Z][^\\n\\r]*)\\z'),
  CONSTRAINT `owner_address_nr_range` CHECK (`address_nr` >= 1),
  CONSTRAINT `owner_address_street_required` CHECK (`address_street` is not null or `address_nr` is null)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC COMMENT='Owner';
CREATE TABLE `parcel` (
  `nr` bigint(20) NOT NULL,
  `owner` int(11) DEFAULT NULL COMMENT 'Refers to id of Owner',
  `use` varchar(20) DEFAULT 'home' COMMENT 'Codes: shop = Shop',
  `area` double DEFAULT NULL COMMENT 'As measured. Unit: m2.',
  `price` decimal(12,2) DEFAULT NULL,
  `sold` tinyint(1) DEFAULT 0,
  `built` date DEFAULT NULL,
  `opens` time(6) DEFAULT NULL,
  `seen` datetime(6) DEFAULT NULL,
  `ref` uuid DEFAULT uuid(),
  `extra` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`extra`)),
  `tags` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`tags`)),
  `geom` multipolygon NOT NULL,
  PRIMARY KEY (`nr`),
  KEY `by_age` (`built`,`use`),
  KEY `parcel_price_idx` (`price`),
  SPATIAL KEY `parcel_geom_gix` (`geom`),
  KEY `parcel_owner_fkey` (`owner`),
  CONSTRAINT `parcel_owner_fkey` FOREIGN KEY (`owner`) REFERENCES `owner` (`id`),
  CONSTRAINT `parcel_use_values` CHECK (`use` in ('shop','home')),
  CONSTRAINT `parcel_area_range` CHECK (`area` >= 0),
  CONSTRAINT `parcel_sold_type` CHECK (`sold` in (0,1)),
  CONSTRAINT `parcel_opens_type` CHECK (`opens` between '00:00:00' and '23:59:59.999999'),
  CONSTRAINT `parcel_geom_srid` CHECK (srid(`geom`) = 28992)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin ROW_FORMAT=DYNAMIC;
