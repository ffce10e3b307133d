/** Two tables with each kind of default and relation that only databases act on. */
export const TOWN_SCRIPT = `
  CREATE TABLE street (town int NOT NULL, nr int NOT NULL, id int NOT NULL UNIQUE, PRIMARY KEY (town, nr));
  CREATE TABLE house (id int NOT NULL PRIMARY KEY, town int, street int,
    main int REFERENCES street (id) ON DELETE SET NULL,
    seen timestamp DEFAULT LOCALTIMESTAMP, made timestamptz NOT NULL DEFAULT now(),
    day date DEFAULT CURRENT_DATE,
    FOREIGN KEY (town, street) REFERENCES street ON DELETE CASCADE ON UPDATE CASCADE);`;
