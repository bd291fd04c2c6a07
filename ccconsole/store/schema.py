"""The database's layout. A change to it is one more entry in MIGRATIONS; an entry never changes once released."""

APPLICATION_ID = 0x43434F4E

_VERSION_1 = """
-- Kept for ever: what arrived, the names given to events, and what operators did.
CREATE TABLE messages (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    digest BLOB NOT NULL UNIQUE,
    pair TEXT NOT NULL,
    tca_s REAL NOT NULL,
    created_s REAL NOT NULL,
    source TEXT NOT NULL,
    first_id TEXT NOT NULL,
    second_id TEXT NOT NULL,
    header_key TEXT NOT NULL,
    content_key TEXT NOT NULL,
    received_s REAL NOT NULL,
    raw_zlib BLOB NOT NULL
);
CREATE INDEX messages_by_pair ON messages (pair, tca_s, created_s, source);
CREATE INDEX messages_by_creation ON messages (created_s);
CREATE INDEX messages_by_arrival ON messages (received_s);
CREATE TABLE event_names (id TEXT PRIMARY KEY COLLATE NOCASE, pair TEXT NOT NULL, tca_s REAL NOT NULL);
CREATE INDEX event_names_by_pair ON event_names (pair, tca_s);
CREATE TABLE journal (
    serial INTEGER PRIMARY KEY AUTOINCREMENT, pair TEXT NOT NULL, tca_s REAL NOT NULL, entry TEXT NOT NULL
);
CREATE INDEX journal_by_pair ON journal (pair, tca_s);
CREATE TRIGGER journal_is_never_changed BEFORE UPDATE ON journal
    BEGIN SELECT RAISE(ABORT, 'the journal only grows'); END;
CREATE TRIGGER journal_is_never_cut BEFORE DELETE ON journal
    BEGIN SELECT RAISE(ABORT, 'the journal only grows'); END;

-- Orbit data. Ephemerides are kept for ever; of an old catalogue, only the sets that are still their object's newest.
CREATE TABLE orbit_files (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    digest BLOB NOT NULL UNIQUE,
    name TEXT NOT NULL,
    received_s REAL NOT NULL,
    raw_zlib BLOB NOT NULL
);
CREATE TABLE element_sets (
    id TEXT, name TEXT, epoch_s REAL, mean_motion_rad_s REAL, eccentricity REAL, inclination_rad REAL, node_rad REAL,
    perigee_argument_rad REAL, mean_anomaly_rad REAL, bstar REAL, designator TEXT, kind TEXT, file INTEGER,
    PRIMARY KEY (id, epoch_s)
) WITHOUT ROWID;
CREATE TABLE ephemerides (
    file INTEGER REFERENCES orbit_files, place INTEGER, object_id TEXT, created_s REAL, start_s REAL, end_s REAL,
    PRIMARY KEY (file, place)
) WITHOUT ROWID;
CREATE INDEX ephemerides_by_object ON ephemerides (object_id, end_s);

-- The state of the inbox.
CREATE TABLE files (path BLOB PRIMARY KEY, signature TEXT NOT NULL, size INTEGER NOT NULL, digest BLOB NOT NULL);
CREATE TABLE deliveries (
    serial INTEGER NOT NULL REFERENCES messages ON DELETE CASCADE ON UPDATE CASCADE,
    path BLOB NOT NULL,
    present INTEGER NOT NULL,  -- the file still holds it
    PRIMARY KEY (serial, path)
) WITHOUT ROWID;
CREATE INDEX deliveries_by_path ON deliveries (path);
CREATE TABLE rejections (path BLOB NOT NULL, line INTEGER, cause TEXT NOT NULL);
CREATE INDEX rejections_by_path ON rejections (path);

-- Alerts: what was last said of each event or file, what was raised, and what is still to be delivered.
CREATE TABLE marks (subject TEXT PRIMARY KEY, mark TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE alerts (serial INTEGER PRIMARY KEY AUTOINCREMENT, alert TEXT NOT NULL);
CREATE TABLE outbox (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    alert INTEGER REFERENCES alerts,
    channel TEXT NOT NULL,
    address TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_s REAL NOT NULL DEFAULT 0,
    error TEXT,
    done_s REAL  -- when it was delivered or cancelled
);
CREATE INDEX outbox_waiting ON outbox (channel, address) WHERE done_s IS NULL;

-- Caches. `basis` names the engine, the configuration and the choices that a result rests on.
CREATE TABLE assessments (
    serial INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE ON UPDATE CASCADE,
    basis TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE events (
    id TEXT PRIMARY KEY, level INTEGER, raised INTEGER, tca_s REAL,
    primary_id TEXT, primary_name TEXT, secondary_id TEXT, secondary_name TEXT,
    pc REAL, pc_method TEXT, pc_counted REAL, trend TEXT, rise REAL, miss_m REAL, radial_m REAL,
    tags TEXT, status TEXT, messages INTEGER,
    burn_state TEXT, burn_due_s REAL, burn_warning TEXT,
    pair TEXT NOT NULL, first_tca_s REAL NOT NULL, last_tca_s REAL NOT NULL, basis TEXT NOT NULL,
    revision INTEGER NOT NULL,  -- when it last changed
    merged INTEGER NOT NULL DEFAULT 0  -- into another event
);
CREATE INDEX events_by_pair ON events (pair, first_tca_s);
CREATE INDEX events_by_revision ON events (revision);
CREATE INDEX events_by_basis ON events (basis) WHERE NOT merged;
CREATE INDEX events_with_burns ON events (tca_s) WHERE burn_state IS NOT NULL;
CREATE TABLE facts (name TEXT PRIMARY KEY, value NOT NULL);
INSERT INTO facts VALUES ('revision', 0);
"""

_VERSION_2 = """
ALTER TABLE assessments RENAME COLUMN basis TO cache_key;
ALTER TABLE events RENAME COLUMN basis TO cache_key;
DROP INDEX events_by_basis;
CREATE INDEX events_by_cache_key ON events (cache_key) WHERE NOT merged;

-- Version 1 kept the kind of a rejection only in the words of its cause.
ALTER TABLE rejections ADD COLUMN kind TEXT NOT NULL DEFAULT 'content';
UPDATE rejections SET kind = 'unreadable'
    WHERE cause LIKE 'cannot be read: %' OR cause LIKE 'the folder cannot be read: %';
UPDATE rejections SET kind = 'no_catalogue_number' WHERE cause LIKE 'the ephemeris %has no catalogue number;%';

-- Version 1 kept what is wrong with a selected burn only in the words of its warning.
ALTER TABLE events ADD COLUMN burn_problem TEXT;
UPDATE events SET burn_problem = CASE
    WHEN burn_warning LIKE 'the burn misses its goal%' THEN 'misses_goal'
    WHEN burn_warning LIKE 'the burn cannot be checked%' THEN 'unchecked'
    ELSE 'unsure'
END WHERE burn_warning IS NOT NULL;

-- Reference tables. `dated_s` is when the file that gave a row last changed.
CREATE TABLE object_sizes (
    id TEXT PRIMARY KEY, radius_m REAL, radius_sigma_m REAL, mass_kg REAL, dated_s REAL NOT NULL
) WITHOUT ROWID;
CREATE TABLE satcat (
    id TEXT PRIMARY KEY, kind TEXT, radar_size TEXT, radar_area_m2 REAL, dated_s REAL NOT NULL
) WITHOUT ROWID;
CREATE TABLE space_weather (
    day INTEGER PRIMARY KEY, is_forecast INTEGER NOT NULL, f107 REAL NOT NULL, f107_mean REAL NOT NULL, ap REAL,
    storm_kp REAL, storm_start_s REAL, storm_end_s REAL, dated_s REAL NOT NULL
);

-- The levels of the trend, the flags that are only notes, and the total Pc of a pair.
ALTER TABLE events ADD COLUMN trend_levels TEXT NOT NULL DEFAULT '';
ALTER TABLE events ADD COLUMN note_tags TEXT NOT NULL DEFAULT '';
ALTER TABLE events ADD COLUMN total_least REAL;
ALTER TABLE events ADD COLUMN total_most REAL;
ALTER TABLE events ADD COLUMN total_level INTEGER;
ALTER TABLE events ADD COLUMN burn_start_s REAL;
ALTER TABLE events ADD COLUMN burn_end_s REAL;
UPDATE events SET burn_start_s = burn_due_s, burn_end_s = burn_due_s;

-- The schedule.
ALTER TABLE events ADD COLUMN covered_by TEXT;
ALTER TABLE events ADD COLUMN scheduled_level INTEGER;
ALTER TABLE events ADD COLUMN short_burn TEXT;
ALTER TABLE events ADD COLUMN has_burns INTEGER NOT NULL DEFAULT 0;
ALTER TABLE events ADD COLUMN valid_until_s REAL;
DROP INDEX events_with_burns;
CREATE INDEX events_with_burns ON events (tca_s) WHERE has_burns;
CREATE INDEX events_by_expiry ON events (valid_until_s) WHERE valid_until_s IS NOT NULL;
CREATE INDEX events_by_primary ON events (primary_id, tca_s);
CREATE INDEX events_by_secondary ON events (secondary_id, tca_s);
CREATE INDEX journal_by_satellite ON journal (json_extract(entry, '$.burn.object_id'), tca_s);

-- Version 1 had a source's kind and originator only in its name.
ALTER TABLE messages ADD COLUMN source_kind TEXT NOT NULL DEFAULT 'received';
UPDATE messages SET source_kind = 'screening' WHERE source LIKE 'ccconsole screening%';
UPDATE messages SET source_kind = 'own_ephemeris' WHERE source LIKE 'ccconsole ephemeris on %';
UPDATE messages SET source_kind = 'partner' WHERE source LIKE 'ccconsole partner of %';
UPDATE assessments SET body = json_set(body, '$.source', json((
    SELECT json_object(
        'name', source,
        'kind', source_kind,
        'originator', replace(
            replace(substr(source, 1, instr(source || ' +eph ', ' +eph ') - 1), ' (misdated)', ''),
            'CCCONSOLE EPHEMERIS ON ',
            ''
        ),
        'misdated', json(CASE WHEN source GLOB '* (misdated)' THEN 'true' ELSE 'false' END)
    ) FROM messages WHERE messages.serial = assessments.serial
))) WHERE json_valid(body);

-- Quiet sources, TCAs that drift, and short notices.
ALTER TABLE events ADD COLUMN last_message_s REAL;
ALTER TABLE events ADD COLUMN quiet_from_s REAL;
ALTER TABLE events ADD COLUMN has_drifted INTEGER NOT NULL DEFAULT 0;
ALTER TABLE events ADD COLUMN awaits_velocities INTEGER NOT NULL DEFAULT 0;
CREATE INDEX events_drifted ON events (tca_s) WHERE has_drifted;
CREATE INDEX events_awaiting_velocities ON events (tca_s) WHERE awaits_velocities;

-- A message whose creation date lay in the future when it arrived has the time of its arrival in `created_s`.
ALTER TABLE messages ADD COLUMN postdated INTEGER NOT NULL DEFAULT 0;
UPDATE messages SET postdated = 1, created_s = received_s
    WHERE created_s > received_s + 3600 AND source_kind = 'received';

-- Version 1 took every ephemeris for operational: also those named `special`, and our own exports of burns.
ALTER TABLE ephemerides ADD COLUMN name TEXT NOT NULL DEFAULT '';
ALTER TABLE ephemerides ADD COLUMN what_if INTEGER NOT NULL DEFAULT 0;
UPDATE ephemerides SET name = (SELECT name FROM orbit_files WHERE serial = file);
UPDATE ephemerides SET what_if = 1 WHERE name GLOB '*-burn-[0-9]*T[0-9]*.o[ep]m'
    OR name LIKE '%special%' AND lower(name) NOT GLOB '*_[0-9][0-9][0-9][0-9][0-9][0-9][0-9]_oper*';

CREATE TABLE automatic_reports (name TEXT PRIMARY KEY, written_s REAL NOT NULL, digest BLOB NOT NULL) WITHOUT ROWID;
"""

MIGRATIONS = (_VERSION_1, _VERSION_2)
