PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE _sqlx_migrations (
    version BIGINT PRIMARY KEY,
    description TEXT NOT NULL,
    installed_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
    success BOOLEAN NOT NULL,
    checksum BLOB NOT NULL,
    execution_time BIGINT NOT NULL
);
INSERT INTO _sqlx_migrations VALUES(1,'models and jobs','2026-12-24 19:09:41',1,X'9683160ca3a574c2c1739909ebb6ebc34c21cdd64e3f09da16d2e705ad9d8848c805491a118c46fd9f85f39dfcf67667',3424248);
INSERT INTO _sqlx_migrations VALUES(2,'tenants and webhooks','2026-12-24 19:09:41',1,X'15c213849323ea430a0e6131e503f4af33fd2679756fdd124c86e5bf03b8a29c2715604c8da269779c4841e5f9ab51a4',3965244);
INSERT INTO _sqlx_migrations VALUES(3,'cache','2026-12-24 19:09:41',1,X'f2ba0731ef8a6a5c221c6e15b3d5de01399811bef0834d0a38ada2dd7c4b6d396cc49551f44534978644f5f07eac48b9',3966336);
CREATE TABLE models (
    id         TEXT    NOT NULL PRIMARY KEY,
    tenant     TEXT    NOT NULL,
    name       TEXT    NOT NULL,
    blob       TEXT    NOT NULL,
    -- False for a file that came with a job: it goes when the last job that uses it goes.
    standalone INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    -- JSON, filled in the first time that it is asked for.
    inspection TEXT
) STRICT;
INSERT INTO models VALUES('01a2a975-8ab0-77aa-a4c9-97bd9a11139f','acme','block.step','models/01a2a975-8ab0-77aa-a4c9-97bd9a11139f',1,1798139382465,'{"format":"step","schema":"ap214","unit":"mm","bytes":8288,"faces":10,"parts":1,"distinct_parts":1,"size":[40.0,30.000000000000206,10.0],"tree":{"name":"block","path":"block","faces":10,"solids":1,"features":2,"lod_limits":{"lowest":0.0,"highest":1.0},"submodel":true,"children":[]},"features":[{"path":"block","instances":1,"features":[{"id":"groove-2","type":"groove","rank":1,"importance":0.0020922986242685464,"solid":0,"faces":[2,4],"volume":-99.9999999999657,"estimated":false,"dimensions":{"diameter":null,"radius":null,"section_area":null,"length":5.385164807132941,"width":3.7139067635408427,"depth":10.0},"centre":[20.0,27.50000000000086,5.0],"depends_on":[]},{"id":"chamfer-3","type":"chamfer","rank":2,"importance":0.00021860434911016104,"solid":0,"faces":[3],"volume":5.2382725289177,"estimated":false,"dimensions":{"diameter":null,"radius":null,"section_area":0.5238272528915253,"length":10.0,"width":0.9154909090900034,"depth":null},"centre":[20.0,25.572181818182862,5.0],"depends_on":["groove-2"]}]}],"warnings":[]}');
INSERT INTO models VALUES('01a2a975-8c8d-766d-93a9-a3e129424ba9','globex','block.obj','models/01a2a975-8c8d-766d-93a9-a3e129424ba9',0,1798139382933,NULL);
INSERT INTO models VALUES('01a2a975-8e06-724c-be63-4a0950b120bb','acme','block.obj','models/01a2a975-8e06-724c-be63-4a0950b120bb',0,1798139383305,NULL);
CREATE TABLE jobs (
    id              TEXT    NOT NULL PRIMARY KEY,
    tenant          TEXT    NOT NULL,
    -- No foreign key: a job that has ended outlives its model.
    model_id        TEXT    NOT NULL,
    name            TEXT    NOT NULL,
    status          TEXT    NOT NULL
        CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    params          TEXT    NOT NULL,
    idempotency_key TEXT,
    -- A hash of the request, to tell a repeat from another use of the same key.
    fingerprint     TEXT    NOT NULL,
    attempts        INTEGER NOT NULL DEFAULT 0,
    -- Only the worker that holds this token may change a running job.
    lease           TEXT,
    -- When a worker may next claim the job. While it runs, this is the end of the lease.
    claimable_at    INTEGER NOT NULL,
    created_at      INTEGER NOT NULL,
    started_at      INTEGER,
    finished_at     INTEGER,
    result_blob     TEXT,
    -- JSON. The report is last, so that reading the other columns never walks over it.
    progress        TEXT,
    error           TEXT,
    metrics         TEXT,
    warnings        TEXT,
    report          TEXT
, retries INTEGER NOT NULL DEFAULT 0) STRICT;
INSERT INTO jobs VALUES('01a2a975-8b0a-7165-ac62-b5bdb3e65fcb','acme','01a2a975-8ab0-77aa-a4c9-97bd9a11139f','block.step','succeeded','{"method":"alpha_sim","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":[20.0,0.5]},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}','order-1','bc06700c77bfea92b2fdd1df1752d39a82b02564876d81ea79c669e4a6f3b013',1,NULL,1798139392700,1798139382538,1798139382540,1798139382789,'results/01a2a975-8b0a-7165-ac62-b5bdb3e65fcb-cd8439f3-2598-4d3a-adb1-c7a9a25978dc','{"stage":"check","done":1,"total":1,"fraction":1.0}',NULL,'{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.162169909}','[]','{"format":"step","metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.162169909},"components":[{"path":"block","method":"alpha_sim","why":null,"cached":false,"feature_size":0.5,"features":null,"abstraction":null,"placement":null,"mass_properties":{"volume":11905.238272528855,"centre_of_gravity":[19.999999999999968,14.892740132277908,5.000000000000011],"inertia":[[981763.870028601,1.862645149230957e-9,-1.1641532182693481e-9],[1.862645149230957e-9,1699143.835201066,-1.1641532182693481e-10],[-1.1641532182693481e-9,-2.3283064365386963e-10,2482487.0673541864]],"mass":null,"mass_inertia":null},"metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.062441701}}],"warnings":[],"lod_scopes":[],"hidden":null,"mass_properties":{"volume":11905.238272528855,"centre_of_gravity":[19.999999999999968,14.892740132277908,5.000000000000011],"inertia":[[981763.870028601,1.862645149230957e-9,-1.1641532182693481e-9],[1.862645149230957e-9,1699143.835201066,-1.1641532182693481e-10],[-1.1641532182693481e-9,-2.3283064365386963e-10,2482487.0673541864]],"mass":null,"mass_inertia":null},"anonymised":false,"stages":{"read":0.000609309,"mesh":0.065821753,"hidden":7.952e-6,"simplify":0.079907005,"write":0.010517517,"check":0.000032799000000000456},"cross_check":null,"revision":{"changed":["block"],"reused":0},"levels":[{"level":0,"lod":null,"feature_size":20.0,"metrics":{"faces_before":10,"faces_after":6,"face_ratio":0.6,"bytes_before":8288,"bytes_after":4922,"size_ratio":0.5938706563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3800.0000000000005,"volume_before":11905.238272528855,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.024116775},"warnings":[]},{"level":1,"lod":null,"feature_size":0.5,"metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.066338774},"warnings":[]}]}',0);
INSERT INTO jobs VALUES('01a2a975-8c42-779b-995b-1935da4bc3e5','acme','01a2a975-8ab0-77aa-a4c9-97bd9a11139f','block.step','failed','{"method":"alpha_sim","group":"submodel","keep":[],"remove":["*"],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}',NULL,'35812b82fa9adeb8621d28cd8dba6e0b67e6abcc9b63d1cade2e241f082eee4e',1,NULL,1798139392857,1798139382853,1798139382857,1798139382864,NULL,'{"stage":"read","done":0,"total":1,"fraction":0.0}','{"code":"nothing_left","detail":"`remove`, `remove_parts_below` and `hidden` leave nothing of the model","retryable":false}',NULL,NULL,NULL,0);
INSERT INTO jobs VALUES('01a2a975-8c8d-766d-93a9-a3e06314dedd','globex','01a2a975-8c8d-766d-93a9-a3e129424ba9','block.obj','succeeded','{"method":"box","group":"submodel","keep":["plug"],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}',NULL,'7360514eff354e30edd289125ae05a453eb18c8fcb2bf27a15286b714c032e9e',1,NULL,1798139392951,1798139382933,1798139382935,1798139382985,'results/01a2a975-8c8d-766d-93a9-a3e06314dedd-80b8a409-f183-43d0-932f-8f932b4a8ec2','{"stage":"check","done":1,"total":1,"fraction":1.0}',NULL,'{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.010398285}','[{"code":"pattern_unmatched","component":null,"message":"\"plug\" in `keep` matches no component"}]','{"format":"step","metrics":{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.010398285},"components":[{"path":"block","method":"box","why":null,"cached":false,"feature_size":1.0,"features":null,"abstraction":null,"placement":null,"mass_properties":{"volume":11900.000000000004,"centre_of_gravity":[20.0,14.88795518207283,5.0],"inertia":[[981100.6069094304,-1.4551915228366852e-11,0.0],[-1.4551915228366852e-11,1699099.9999999993,0.0],[0.0,0.0,2481867.2735760966]],"mass":null,"mass_inertia":null},"metrics":{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.007389321}}],"warnings":[{"code":"pattern_unmatched","component":null,"message":"\"plug\" in `keep` matches no component"}],"lod_scopes":[],"hidden":null,"mass_properties":{"volume":11900.000000000004,"centre_of_gravity":[20.0,14.88795518207283,5.0],"inertia":[[981100.6069094304,-1.4551915228366852e-11,0.0],[-1.4551915228366852e-11,1699099.9999999993,0.0],[0.0,0.0,2481867.2735760966]],"mass":null,"mass_inertia":null},"anonymised":false,"stages":{"read":0.000556095,"mesh":0.000729238,"hidden":7.18e-6,"simplify":0.007645473,"write":0.001358306,"check":0.000017365999999999996},"cross_check":null,"revision":{"changed":["block"],"reused":0},"levels":[]}',0);
INSERT INTO jobs VALUES('01a2a975-8d81-74cd-b2bb-e5f5bba44be9','acme','01a2a975-8ab0-77aa-a4c9-97bd9a11139f','block.step','cancelled','{"method":"alpha_sim","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}',NULL,'f03b1b011ac59b37e2987e5db927572d6aa8802b748864a8c3c16747c8a9be4a',0,NULL,0,1798139383169,NULL,1798139383248,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO jobs VALUES('01a2a975-8e06-724c-be63-4a081244938d','acme','01a2a975-8e06-724c-be63-4a0950b120bb','block.obj','queued','{"method":"box","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}',NULL,'4982eb37f31928e206d630d58ef35e5619f8d73d5bb63ea13a130062e8524184',0,NULL,0,1798139383305,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
CREATE TABLE installation (
    one    INTEGER NOT NULL PRIMARY KEY CHECK (one = 1),
    id     TEXT    NOT NULL,
    -- 1 once the id has been written to the storage.
    paired INTEGER NOT NULL DEFAULT 0
) STRICT;
INSERT INTO installation VALUES(1,'01a2a975-8a39-711f-a74a-fedf84409a21',1);
CREATE TABLE tenants (
    name           TEXT    NOT NULL PRIMARY KEY,
    -- The higher it is, the more recently a worker took one of the tenant's jobs.
    turn           INTEGER NOT NULL DEFAULT 0,
    webhook_secret TEXT
) STRICT;
INSERT INTO tenants VALUES('acme',2,'whsec_p0EPlNqTrnKh6W3qU4wStKMZWpZovVpxq38lfW4izsA=');
INSERT INTO tenants VALUES('globex',3,'whsec_8MzR+XyBX3e+abhOiKHSEmZOli6DIh9lops0A23zL+4=');
CREATE TABLE api_keys (
    id         TEXT    NOT NULL PRIMARY KEY,
    tenant     TEXT    NOT NULL,
    sha256     TEXT    NOT NULL UNIQUE,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
) STRICT;
INSERT INTO api_keys VALUES('a0c4de43ff01','acme','987027ad698678915b97af8d2d802b6674f7f1a1b64db6b5d05650a2c5985c71',1798139381950,NULL);
INSERT INTO api_keys VALUES('66f81c64b98e','globex','77b45b1b172dfbeeca2aafd1b99cca56fa8e1fd55e0fd8ce164466bd28bf57da',1798139382043,NULL);
INSERT INTO api_keys VALUES('f1b16a33d81d','acme','71ac405396d92eb1c9a9d156a294545c47d1b8be9594b1b0b9c8d27dc2a1f32b',1798139382133,1798139382210);
CREATE TABLE deliveries (
    job_id   TEXT    NOT NULL PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    url      TEXT    NOT NULL,
    status   TEXT    NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at   INTEGER NOT NULL DEFAULT 0,
    -- What went wrong the last time.
    fault    TEXT
) STRICT;
INSERT INTO deliveries VALUES('01a2a975-8e06-724c-be63-4a081244938d','https://portal.example/hook','pending',0,0,NULL);
CREATE TABLE cache_entries (
    tenant TEXT    NOT NULL,
    key    TEXT    NOT NULL,
    job_id TEXT    NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    blob   TEXT    NOT NULL,
    start  INTEGER NOT NULL,
    bytes  INTEGER NOT NULL,
    PRIMARY KEY (tenant, key)
) STRICT;
INSERT INTO cache_entries VALUES('acme','930449b0e31b502dd91d659746349d50','01a2a975-8b0a-7165-ac62-b5bdb3e65fcb','derived/01a2a975-8b0a-7165-ac62-b5bdb3e65fcb/cache-cd8439f3-2598-4d3a-adb1-c7a9a25978dc',2109,8547);
INSERT INTO cache_entries VALUES('acme','ca8e1238d0005f89151b52a4f9d5d0f3','01a2a975-8b0a-7165-ac62-b5bdb3e65fcb','derived/01a2a975-8b0a-7165-ac62-b5bdb3e65fcb/cache-cd8439f3-2598-4d3a-adb1-c7a9a25978dc',10656,15261);
INSERT INTO cache_entries VALUES('acme','e7060b340900abe2e970d84877b784a3','01a2a975-8b0a-7165-ac62-b5bdb3e65fcb','derived/01a2a975-8b0a-7165-ac62-b5bdb3e65fcb/cache-cd8439f3-2598-4d3a-adb1-c7a9a25978dc',0,2109);
INSERT INTO cache_entries VALUES('globex','7311d53f31ee942bf358958c96614f58','01a2a975-8c8d-766d-93a9-a3e06314dedd','derived/01a2a975-8c8d-766d-93a9-a3e06314dedd/cache-80b8a409-f183-43d0-932f-8f932b4a8ec2',0,1228);
INSERT INTO cache_entries VALUES('globex','afc82314cc8b2940cccbe2d55ca2006e','01a2a975-8c8d-766d-93a9-a3e06314dedd','derived/01a2a975-8c8d-766d-93a9-a3e06314dedd/cache-80b8a409-f183-43d0-932f-8f932b4a8ec2',1228,8460);
CREATE INDEX jobs_by_tenant ON jobs (tenant, id);
CREATE INDEX jobs_by_status ON jobs (tenant, status, id);
CREATE INDEX jobs_by_model ON jobs (model_id);
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (tenant, idempotency_key)
    WHERE idempotency_key IS NOT NULL;
CREATE INDEX deliveries_to_make ON deliveries (due_at) WHERE status = 'pending';
CREATE INDEX jobs_to_claim ON jobs (tenant, created_at, id) WHERE status IN ('queued', 'running');
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE INDEX models_by_age ON models (created_at) WHERE standalone = 1;
CREATE INDEX cache_entries_by_job ON cache_entries (job_id);
COMMIT;
