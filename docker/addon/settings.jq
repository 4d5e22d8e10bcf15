# Makes the gateway's configuration from the add-on's options, the Supervisor's $answer about its broker, and the $http
# section for ingress.

def fail($why): "error: \($why)\n" | halt_error(2);

# The form leaves a field that was cleared as an empty text or list.
def filled: with_entries(select(.value != "" and .value != [] and .value != null));

def in_folder: if startswith("/") then . else "/config/" + . end;

# The form has no maps with keys of the user's choice, so displays and groups come as lists.
def by_key($what):
  (group_by(.key) | map(select(length > 1))[0][0].key) as $twice
  | if $twice then fail("two \($what) have the key \($twice | tojson)") else . end
  | map({key, value: (del(.key) | filled)}) | from_entries;

# Each is "INPUT" or "INPUT=NEW NAME".
def sources: map(split("=") | {key: .[0], value: (.[1:] | join("="))}
                 | map_values(sub("^\\s+"; "") | sub("\\s+$"; ""))
                 | if .value == "" then .value = .key else . end) | from_entries;

# Until there is one, the Mosquitto add-on's name stands in, so that the console says which broker is missing.
def supervisor_broker:
  if . == null then {server: "mqtt://core-mosquitto:1883"} else
    {server: "\(if .ssl then "mqtts" else "mqtt" end)://\(if .host | contains(":") then "[\(.host)]" else .host end):\(.port)",
     user: .username, password}
  end;

(.mqtt // {} | filled) as $own
| .displays |= (. // [] | by_key("displays") | map_values(if .sources then .sources |= sources else . end))
| .groups |= (. // [] | by_key("groups"))
| .dialects |= (. // [] | map(in_folder))
# A user of one's own must not be given the Supervisor's password.
| .mqtt = ($answer[0].data | supervisor_broker | filled | if $own.user then del(.password) else . end) + $own
| reduce ("ca", "cert", "key") as $file (.; if .mqtt[$file] then .mqtt[$file] |= in_folder else . end)
| .homeassistant = ({discovery_prefix, version: .homeassistant_version, entities: .homeassistant_entities} | filled)
| del(.discovery_prefix, .homeassistant_version, .homeassistant_entities)
| .http = $http | .data_dir = "/data"
| filled
