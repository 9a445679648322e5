#!/bin/sh
# Uploads a model, waits for its job, and downloads the result, with curl and jq.
#
#     ALPHASIM_URL=http://localhost:8080 ALPHASIM_KEY=... examples/simplify.sh IN OUT [PARAMS]
set -eu
input=${1:?give the model} output=${2:?give a name for the result} params=${3:-}

call() {
    path=$1
    shift
    # The key goes in on standard input, where other users cannot see it. With --retry, curl
    # honours the Retry-After of a 429 or a 503.
    echo "Authorization: Bearer ${ALPHASIM_KEY:-}" |
        curl --silent --show-error --fail-with-body --retry 5 --header @- \
            "${ALPHASIM_URL:-http://localhost:8080}$path" "$@"
}

field() {
    # After a retry, the last reply is the one that counts.
    printf %s "$job" | jq --slurp --raw-output "last | $1"
}

fail() {
    field '.error.detail // .detail // .status // "no reply"' >&2
    exit 1
}

# With an idempotency key, a retry cannot make a second job.
job=$(call /v1/jobs --header "Idempotency-Key: $(od -An -N16 -tx1 /dev/urandom | tr -d ' ')" \
    --header 'Prefer: wait=60' --form "file=@\"$input\"" --form-string "params=$params") || fail
id=$(field .id)
while [ "$(field .finished_at)" = null ]; do
    sleep 1
    job=$(call "/v1/jobs/$id") || fail
done
[ "$(field .status)" = succeeded ] || fail

call "/v1/jobs/$id/result" --output "$output"
field '.metrics | "\(.faces_before) faces to \(.faces_after)"'
