SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.announce_job() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        PERFORM pg_notify('alphasim', 'ended ' || OLD.id);
    ELSE
        PERFORM pg_notify('alphasim', CASE NEW.status
            WHEN 'queued' THEN 'queued '
            WHEN 'running' THEN 'progressed '
            ELSE 'ended '
        END || NEW.id);
    END IF;
    RETURN NULL;
END
$$;
CREATE FUNCTION public.now_ms() RETURNS bigint
    LANGUAGE sql STABLE
    AS $$SELECT floor(extract(epoch FROM statement_timestamp()) * 1000)::BIGINT$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.api_keys (
    id text NOT NULL,
    tenant text NOT NULL,
    sha256 text NOT NULL,
    created_at bigint NOT NULL,
    revoked_at bigint
);
CREATE TABLE public.cache_entries (
    tenant text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    job_id text NOT NULL COLLATE pg_catalog."C",
    blob text NOT NULL,
    start bigint NOT NULL,
    bytes bigint NOT NULL
);
CREATE TABLE public.deliveries (
    job_id text NOT NULL COLLATE pg_catalog."C",
    url text NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    due_at bigint DEFAULT 0 NOT NULL,
    fault text,
    CONSTRAINT deliveries_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'delivered'::text, 'failed'::text])))
);
CREATE TABLE public.installation (
    one bigint NOT NULL,
    id text NOT NULL,
    paired bigint DEFAULT 0 NOT NULL,
    CONSTRAINT installation_one_check CHECK ((one = 1))
);
CREATE TABLE public.jobs (
    id text NOT NULL COLLATE pg_catalog."C",
    tenant text NOT NULL COLLATE pg_catalog."C",
    model_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    status text NOT NULL,
    params text NOT NULL,
    idempotency_key text,
    fingerprint text NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    retries bigint DEFAULT 0 NOT NULL,
    lease text,
    claimable_at bigint NOT NULL,
    created_at bigint NOT NULL,
    started_at bigint,
    finished_at bigint,
    result_blob text,
    progress text,
    error text,
    metrics text,
    warnings text,
    report text,
    CONSTRAINT jobs_status_check CHECK ((status = ANY (ARRAY['queued'::text, 'running'::text, 'succeeded'::text, 'failed'::text, 'cancelled'::text])))
);
CREATE TABLE public.models (
    id text NOT NULL COLLATE pg_catalog."C",
    tenant text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    blob text NOT NULL,
    standalone bigint NOT NULL,
    created_at bigint NOT NULL,
    inspection text
);
CREATE TABLE public.tenants (
    name text NOT NULL COLLATE pg_catalog."C",
    turn bigint DEFAULT 0 NOT NULL,
    webhook_secret text
);
INSERT INTO public._sqlx_migrations VALUES (1, 'queue', '2026-12-24 19:09:46.550258+00', true, '\x1cce2087f2ea3d82c214b3b62be2b3f7b8f20e935b152d2a025d0909df7b570ca35cad30217bf099404712896f7f0ee8', 90721320);
INSERT INTO public._sqlx_migrations VALUES (2, 'cache', '2026-12-24 19:09:46.642328+00', true, '\x69250738f7f2942971502f2393d50d39aeb59fcfc92cdb8c0fafef505b7386ed3a8400931ecaa99b4ba739fc29860638', 14650832);
INSERT INTO public.api_keys VALUES ('a14e02ffe000', 'acme', '5d665031026007a84c21737e66d25f90381a6eedb7097122b4e431240fadd24d', 1798139386670, NULL);
INSERT INTO public.api_keys VALUES ('f0339139c887', 'globex', '0249689841a203eb2387900b483638e83a522dfa09d0883c11c85be9ecab9f86', 1798139386780, NULL);
INSERT INTO public.api_keys VALUES ('b4f5b62fde54', 'acme', 'd1ac8ceec95caeec943d415d3c89a506a677eacf2dc51788fff4ed6c0aaad64d', 1798139386872, 1798139386962);
INSERT INTO public.cache_entries VALUES ('acme', '930449b0e31b502dd91d659746349d50', '01a2a975-9db8-72ef-a9d2-05393f3bd1ce', 'derived/01a2a975-9db8-72ef-a9d2-05393f3bd1ce/cache-5c48a037-ad04-48c7-8881-e113533209df', 2109, 8547);
INSERT INTO public.cache_entries VALUES ('acme', 'ca8e1238d0005f89151b52a4f9d5d0f3', '01a2a975-9db8-72ef-a9d2-05393f3bd1ce', 'derived/01a2a975-9db8-72ef-a9d2-05393f3bd1ce/cache-5c48a037-ad04-48c7-8881-e113533209df', 10656, 15261);
INSERT INTO public.cache_entries VALUES ('acme', 'e7060b340900abe2e970d84877b784a3', '01a2a975-9db8-72ef-a9d2-05393f3bd1ce', 'derived/01a2a975-9db8-72ef-a9d2-05393f3bd1ce/cache-5c48a037-ad04-48c7-8881-e113533209df', 0, 2109);
INSERT INTO public.cache_entries VALUES ('globex', '7311d53f31ee942bf358958c96614f58', '01a2a975-9f4f-7633-bfa4-e5c4f7371125', 'derived/01a2a975-9f4f-7633-bfa4-e5c4f7371125/cache-d11aa567-c1c7-4bf2-ab2c-a2335428009c', 0, 1228);
INSERT INTO public.cache_entries VALUES ('globex', 'afc82314cc8b2940cccbe2d55ca2006e', '01a2a975-9f4f-7633-bfa4-e5c4f7371125', 'derived/01a2a975-9f4f-7633-bfa4-e5c4f7371125/cache-d11aa567-c1c7-4bf2-ab2c-a2335428009c', 1228, 8460);
INSERT INTO public.deliveries VALUES ('01a2a975-a0e1-776b-b099-8370b0452435', 'https://portal.example/hook', 'pending', 0, 0, NULL);
INSERT INTO public.installation VALUES (1, '01a2a975-9cc8-74f7-84e2-ce416a853864', 1);
INSERT INTO public.jobs VALUES ('01a2a975-9f4f-7633-bfa4-e5c4f7371125', 'globex', '01a2a975-9f4f-7633-bfa4-e5c551be5db6', 'block.obj', 'succeeded', '{"method":"box","group":"submodel","keep":["plug"],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}', NULL, '7360514eff354e30edd289125ae05a453eb18c8fcb2bf27a15286b714c032e9e', 1, 0, NULL, 1798139397769, 1798139387738, 1798139387742, 1798139387780, 'results/01a2a975-9f4f-7633-bfa4-e5c4f7371125-d11aa567-c1c7-4bf2-ab2c-a2335428009c', '{"stage":"check","done":1,"total":1,"fraction":1.0}', NULL, '{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.014759939}', '[{"code":"pattern_unmatched","component":null,"message":"\"plug\" in `keep` matches no component"}]', '{"format":"step","metrics":{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.014759939},"components":[{"path":"block","method":"box","why":null,"cached":false,"feature_size":1.0,"features":null,"abstraction":null,"placement":null,"mass_properties":{"volume":11900.000000000004,"centre_of_gravity":[20.0,14.88795518207283,5.0],"inertia":[[981100.6069094304,-1.4551915228366852e-11,0.0],[-1.4551915228366852e-11,1699099.9999999993,0.0],[0.0,0.0,2481867.2735760966]],"mass":null,"mass_inertia":null},"metrics":{"faces_before":24,"faces_after":6,"face_ratio":0.25,"bytes_before":256,"bytes_after":4841,"size_ratio":18.91015625,"area_error":0.0,"surface_area_before":3847.7032961426903,"surface_area_after":3800.0000000000005,"volume_before":11900.0,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.010186082}}],"warnings":[{"code":"pattern_unmatched","component":null,"message":"\"plug\" in `keep` matches no component"}],"lod_scopes":[],"hidden":null,"mass_properties":{"volume":11900.000000000004,"centre_of_gravity":[20.0,14.88795518207283,5.0],"inertia":[[981100.6069094304,-1.4551915228366852e-11,0.0],[-1.4551915228366852e-11,1699099.9999999993,0.0],[0.0,0.0,2481867.2735760966]],"mass":null,"mass_inertia":null},"anonymised":false,"stages":{"read":0.000512655,"mesh":0.001168903,"hidden":8.082e-6,"simplify":0.010478309,"write":0.002513243,"check":0.000020360000000000083},"cross_check":null,"revision":{"changed":["block"],"reused":0},"levels":[]}');
INSERT INTO public.jobs VALUES ('01a2a975-9db8-72ef-a9d2-05393f3bd1ce', 'acme', '01a2a975-9d78-7051-8aa7-80eb18075648', 'block.step', 'succeeded', '{"method":"alpha_sim","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":[20.0,0.5]},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}', 'order-1', 'f00826b64b97624c58e27ee9922e67c2dbecfa164d65fd07046a334f61a424d5', 1, 0, NULL, 1798139397482, 1798139387322, 1798139387330, 1798139387585, 'results/01a2a975-9db8-72ef-a9d2-05393f3bd1ce-5c48a037-ad04-48c7-8881-e113533209df', '{"stage":"check","done":1,"total":1,"fraction":1.0}', NULL, '{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.151820584}', '[]', '{"format":"step","metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.151820584},"components":[{"path":"block","method":"alpha_sim","why":null,"cached":false,"feature_size":0.5,"features":null,"abstraction":null,"placement":null,"mass_properties":{"volume":11905.238272528855,"centre_of_gravity":[19.999999999999968,14.892740132277908,5.000000000000011],"inertia":[[981763.870028601,1.862645149230957e-9,-1.1641532182693481e-9],[1.862645149230957e-9,1699143.835201066,-1.1641532182693481e-10],[-1.1641532182693481e-9,-2.3283064365386963e-10,2482487.0673541864]],"mass":null,"mass_inertia":null},"metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.048390043}}],"warnings":[],"lod_scopes":[],"hidden":null,"mass_properties":{"volume":11905.238272528855,"centre_of_gravity":[19.999999999999968,14.892740132277908,5.000000000000011],"inertia":[[981763.870028601,1.862645149230957e-9,-1.1641532182693481e-9],[1.862645149230957e-9,1699143.835201066,-1.1641532182693481e-10],[-1.1641532182693481e-9,-2.3283064365386963e-10,2482487.0673541864]],"mass":null,"mass_inertia":null},"anonymised":false,"stages":{"read":0.000570887,"mesh":0.056922178,"hidden":8.232e-6,"simplify":0.078859809,"write":0.009198569,"check":0.000030975999999999834},"cross_check":null,"revision":{"changed":["block"],"reused":0},"levels":[{"level":0,"lod":null,"feature_size":20.0,"metrics":{"faces_before":10,"faces_after":6,"face_ratio":0.6,"bytes_before":8288,"bytes_after":4922,"size_ratio":0.5938706563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3800.0000000000005,"volume_before":11905.238272528855,"volume_after":12000.000000000002,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.034762122},"warnings":[]},{"level":1,"lod":null,"feature_size":0.5,"metrics":{"faces_before":10,"faces_after":10,"face_ratio":1.0,"bytes_before":8288,"bytes_after":8289,"size_ratio":1.0001206563706564,"area_error":0.0,"surface_area_before":3833.2555126149364,"surface_area_after":3833.2555126149364,"volume_before":11905.238272528855,"volume_after":11905.238272528855,"parts_before":1,"parts_after":1,"contains_original":true,"lod":null,"seconds":0.053325078000000005},"warnings":[]}]}');
INSERT INTO public.jobs VALUES ('01a2a975-9f03-718a-a79b-41d856063d8a', 'acme', '01a2a975-9d78-7051-8aa7-80eb18075648', 'block.step', 'failed', '{"method":"alpha_sim","group":"submodel","keep":[],"remove":["*"],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}', NULL, 'd014ac2cc7c45a9bec80557e1b0630906c6155b341508785c2f12d9de7ce898c', 1, 0, NULL, 1798139397654, 1798139387652, 1798139387654, 1798139387665, NULL, '{"stage":"read","done":0,"total":1,"fraction":0.0}', '{"code":"nothing_left","detail":"`remove`, `remove_parts_below` and `hidden` leave nothing of the model","retryable":false}', NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('01a2a975-a05a-777e-aa82-ef7e21465173', 'acme', '01a2a975-9d78-7051-8aa7-80eb18075648', 'block.step', 'cancelled', '{"method":"alpha_sim","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}', NULL, '3559722e3d8881f77f647f1e3fe9507efd364ba744fd600e9cc6e4fbf98c4d7c', 0, 0, NULL, 0, 1798139387995, NULL, 1798139388070, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('01a2a975-a0e1-776b-b099-8370b0452435', 'acme', '01a2a975-a0e1-776b-b099-8371c2e8ee26', 'block.obj', 'queued', '{"method":"box","group":"submodel","keep":[],"remove":[],"remove_parts_below":null,"density":null,"input":{"root":null,"unit":null},"alpha_sim":{"feature_size":"auto","planes":"auto","splits":"auto","shapes":["extrude","revolve","loft"],"clearance":0.0,"max_faces":null,"sweep":false,"alpha":null,"spacing":null,"levels":null},"feature_lod":{"lod":"auto","ranking":"shape_complexity","weights":{"additive":1.2,"subtractive":0.8},"small":{"hole_diameter":null,"fillet_radius":null,"chamfer_area":null},"keep_features":[],"remove_features":[],"ports":[],"protect":[],"preserve_outer_parts":false,"enclose":false,"levels":null},"midsurface":{"max_thickness":null,"thinness":5.0,"slenderness":8.0},"hidden":null,"poses":[],"rules":[],"output":{"format":null,"schema":null,"unit":null,"anonymise":false,"cross_check":false}}', NULL, '4982eb37f31928e206d630d58ef35e5619f8d73d5bb63ea13a130062e8524184', 0, 0, NULL, 0, 1798139388133, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.models VALUES ('01a2a975-9d78-7051-8aa7-80eb18075648', 'acme', 'block.step', 'models/01a2a975-9d78-7051-8aa7-80eb18075648', 1, 1798139387273, '{"format":"step","schema":"ap214","unit":"mm","bytes":8288,"faces":10,"parts":1,"distinct_parts":1,"size":[40.0,30.000000000000206,10.0],"tree":{"name":"block","path":"block","faces":10,"solids":1,"features":2,"lod_limits":{"lowest":0.0,"highest":1.0},"submodel":true,"children":[]},"features":[{"path":"block","instances":1,"features":[{"id":"groove-2","type":"groove","rank":1,"importance":0.0020922986242685464,"solid":0,"faces":[2,4],"volume":-99.9999999999657,"estimated":false,"dimensions":{"diameter":null,"radius":null,"section_area":null,"length":5.385164807132941,"width":3.7139067635408427,"depth":10.0},"centre":[20.0,27.50000000000086,5.0],"depends_on":[]},{"id":"chamfer-3","type":"chamfer","rank":2,"importance":0.00021860434911016104,"solid":0,"faces":[3],"volume":5.2382725289177,"estimated":false,"dimensions":{"diameter":null,"radius":null,"section_area":0.5238272528915253,"length":10.0,"width":0.9154909090900034,"depth":null},"centre":[20.0,25.572181818182862,5.0],"depends_on":["groove-2"]}]}],"warnings":[]}');
INSERT INTO public.models VALUES ('01a2a975-9f4f-7633-bfa4-e5c551be5db6', 'globex', 'block.obj', 'models/01a2a975-9f4f-7633-bfa4-e5c551be5db6', 0, 1798139387737, NULL);
INSERT INTO public.models VALUES ('01a2a975-a0e1-776b-b099-8371c2e8ee26', 'acme', 'block.obj', 'models/01a2a975-a0e1-776b-b099-8371c2e8ee26', 0, 1798139388133, NULL);
INSERT INTO public.tenants VALUES ('acme', 2, 'whsec_HSC70yqquNsUGWZ+uMtszac8bcYoJf4HFcn9LC+QEE0=');
INSERT INTO public.tenants VALUES ('globex', 3, 'whsec_M0RS6FrJxbRDzWADa2+0R4J4ppm6yqpYUPl6jkAf/u4=');
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_sha256_key UNIQUE (sha256);
ALTER TABLE ONLY public.cache_entries
    ADD CONSTRAINT cache_entries_pkey PRIMARY KEY (tenant, key);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (job_id);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (one);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.models
    ADD CONSTRAINT models_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (name);
CREATE INDEX cache_entries_by_job ON public.cache_entries USING btree (job_id);
CREATE INDEX deliveries_to_make ON public.deliveries USING btree (due_at) WHERE (status = 'pending'::text);
CREATE INDEX jobs_by_end ON public.jobs USING btree (finished_at) WHERE (finished_at IS NOT NULL);
CREATE UNIQUE INDEX jobs_by_idempotency_key ON public.jobs USING btree (tenant, idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_by_model ON public.jobs USING btree (model_id);
CREATE INDEX jobs_by_status ON public.jobs USING btree (tenant, status, id);
CREATE INDEX jobs_by_tenant ON public.jobs USING btree (tenant, id);
CREATE INDEX jobs_to_claim ON public.jobs USING btree (tenant, created_at, id) WHERE (status = ANY (ARRAY['queued'::text, 'running'::text]));
CREATE INDEX models_by_age ON public.models USING btree (created_at) WHERE (standalone = 1);
CREATE TRIGGER job_changed AFTER UPDATE ON public.jobs FOR EACH ROW WHEN (((new.status <> old.status) OR (new.progress <> old.progress))) EXECUTE FUNCTION public.announce_job();
CREATE TRIGGER job_erased AFTER DELETE ON public.jobs FOR EACH ROW WHEN ((old.finished_at IS NULL)) EXECUTE FUNCTION public.announce_job();
CREATE TRIGGER job_queued AFTER INSERT ON public.jobs FOR EACH ROW WHEN ((new.finished_at IS NULL)) EXECUTE FUNCTION public.announce_job();
ALTER TABLE ONLY public.cache_entries
    ADD CONSTRAINT cache_entries_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
