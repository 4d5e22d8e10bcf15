openapi: 3.1.0
info:
  title: sicp2mqtt
  version: "1"
  description: |
    The API under the web console. docs/http-api.md has examples and the limits.
    A key in a path is percent-encoded. Times are milliseconds since 1970.
servers:
  - url: ..
security:
  - token: []
  - session: []
paths:
  /api/session:
    get:
      operationId: getSession
      summary: Whether a login is needed
      security: []
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: logIn
      summary: Trades the token for a session cookie, which lasts for 30 days or until the gateway restarts
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [token]
              properties:
                token: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: logOut
      summary: Ends the session and its event streams
      security: []
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Error"}
  /api/gateway:
    get:
      operationId: getGateway
      summary: The gateway, its broker and its dialects
      responses:
        "200":
          description: The gateway
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Gateway"}
        default: {$ref: "#/components/responses/Error"}
  /api/displays:
    get:
      operationId: listDisplays
      summary: All displays with their state, in the order of the configuration
      responses:
        "200":
          description: The displays
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Display"}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: addDisplay
      summary: Adds a display, saves it in `data_dir` and starts it
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Settings"}
                - required: [key]
      responses:
        "201": {$ref: "#/components/responses/DisplayDetail"}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}:
    parameters: [{$ref: "#/components/parameters/Key"}]
    get:
      operationId: getDisplay
      summary: One display, with the description of its properties
      responses:
        "200": {$ref: "#/components/responses/DisplayDetail"}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: editDisplay
      summary: Replaces all settings of a display that was added here. Its key cannot change.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Settings"}
      responses:
        "200": {$ref: "#/components/responses/DisplayDetail"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: removeDisplay
      summary: Removes a display that was added here, with its topics and its Home Assistant device
      responses:
        "204": {description: Removed}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}/set:
    parameters: [{$ref: "#/components/parameters/Key"}]
    post:
      operationId: setDisplay
      summary: Runs a command, and answers once every property has its result
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Results"}
        "400": {$ref: "#/components/responses/UnreadableCommand"}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}/get:
    parameters: [{$ref: "#/components/parameters/Key"}]
    post:
      operationId: refreshDisplay
      summary: Has all of the display read again; what changed arrives as events
      responses:
        "204": {description: The reading has been asked for}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}/history:
    parameters: [{$ref: "#/components/parameters/Key"}]
    get:
      operationId: getHistory
      summary: The last hour of temperature and reply time
      responses:
        "200":
          description: Two series of equal length, oldest first
          content:
            application/json:
              schema: {$ref: "#/components/schemas/History"}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}/frames:
    parameters: [{$ref: "#/components/parameters/Key"}]
    get:
      operationId: getFrames
      summary: The latest frames to and from the display, decoded. Ask again with `after` to follow them.
      parameters:
        - name: after
          in: query
          description: Only frames with a higher `number`
          schema: {type: integer, minimum: 0, maximum: 9007199254740991}
      responses:
        "200":
          description: Oldest first
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Frame"}}
        default: {$ref: "#/components/responses/Error"}
  /api/displays/{key}/report:
    parameters: [{$ref: "#/components/parameters/Key"}]
    get:
      operationId: getReport
      summary: What `sicp2mqtt report` prints, asked between the polls of the running link. It can take a minute.
      responses:
        "200":
          description: The report, as an attachment, with serial numbers and addresses replaced
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /api/groups:
    get:
      operationId: listGroups
      summary: All groups with their state
      responses:
        "200":
          description: The groups
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Group"}}
        default: {$ref: "#/components/responses/Error"}
  /api/groups/{key}:
    parameters: [{$ref: "#/components/parameters/Key"}]
    get:
      operationId: getGroup
      summary: One group, with the description of its properties
      responses:
        "200":
          description: The group
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/Group"}
                  - required: [properties]
        default: {$ref: "#/components/responses/Error"}
  /api/groups/{key}/set:
    parameters: [{$ref: "#/components/parameters/Key"}]
    post:
      operationId: setGroup
      summary: Runs a command on all members
      requestBody: {$ref: "#/components/requestBodies/Command"}
      responses:
        "200": {$ref: "#/components/responses/Results"}
        "400": {$ref: "#/components/responses/UnreadableCommand"}
        default: {$ref: "#/components/responses/Error"}
  /api/events:
    get:
      operationId: followEvents
      summary: Server-sent events
      description: |
        Each event has a name, and one line of JSON as its data. A stream starts with all but `synced` for the
        present state, then sends `synced`, and from then on whatever changes. A slow reader gets only the newest.

        | Event | Data |
        | --- | --- |
        | `gateway` | Gateway |
        | `keys` | Keys: every display and group that exists. Forget the others. |
        | `display` | Display |
        | `group` | Group |
        | `scan` | Scan |
        | `synced` | `{}` |
        | `ping` | `{}`, after 20 s without another event |
      responses:
        "200":
          description: The stream
          content:
            text/event-stream:
              schema: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /api/ports:
    get:
      operationId: listPorts
      summary: Where a scan might look
      responses:
        "200":
          description: This machine's serial ports and private networks
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Ports"}
        default: {$ref: "#/components/responses/Error"}
  /api/scan:
    get:
      operationId: getScan
      summary: The running or the last scan
      responses:
        "200": {$ref: "#/components/responses/Scan"}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: startScan
      summary: Starts a scan. One runs at a time. Links that are in use are left out.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [target]
              additionalProperties: false
              properties:
                target:
                  type: string
                  description: A serial port, or a private or loopback `ADDRESS[:PORT]`, or a subnet up to /22
                  examples: [/dev/ttyUSB0, "127.0.0.1:5000", 127.0.0.0/30]
                port: {type: integer, minimum: 1, maximum: 65535, description: For a subnet; 5000 if left out}
                ids: {type: string, description: "Monitor ids, such as 1-16 or 1,4; the usual ones if left out"}
                baud: {type: integer, description: For a serial port; the usual rates if left out}
      responses:
        "202": {$ref: "#/components/responses/Scan"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: stopScan
      summary: Stops the scan, and keeps what it has found
      responses:
        "200": {$ref: "#/components/responses/Scan"}
        default: {$ref: "#/components/responses/Error"}
  /api/openapi.yaml:
    get:
      operationId: getOpenApi
      summary: This file
      security: []
      responses:
        "200":
          description: This file
          content:
            application/yaml: {}
        default: {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: Prometheus's text format
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "`http.token`; not needed if none is set"}
    session:
      type: apiKey
      in: cookie
      name: sicp2mqtt_session_ID
      description: Set by a login. ID stands for eight hex digits that tell two gateways on one host apart.
  parameters:
    Key:
      name: key
      in: path
      required: true
      schema: {type: string, minLength: 1, examples: [lobby]}
  requestBodies:
    Command:
      required: true
      content:
        application/json:
          schema:
            type: object
            description: The JSON of the `set` topic
            examples: [{power: "ON", volume: 20, transaction: a1}]
  responses:
    Error:
      description: The request was not carried out
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
    Session:
      description: The session
      content:
        application/json:
          schema:
            type: object
            required: [login_required, logged_in]
            additionalProperties: false
            properties:
              login_required: {type: boolean, description: A token is set}
              logged_in: {type: boolean, description: This client may use the API}
    DisplayDetail:
      description: The display
      content:
        application/json:
          schema:
            allOf:
              - {$ref: "#/components/schemas/Display"}
              - required: [properties, settings]
    Results:
      description: One result for each property, in the order of the command, be it a success or not
      content:
        application/json:
          schema: {type: array, items: {$ref: "#/components/schemas/Result"}}
    UnreadableCommand:
      description: The body is no command. The one result has `null` for its property.
      content:
        application/json:
          schema: {type: array, items: {$ref: "#/components/schemas/Result"}}
    Scan:
      description: The scan
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Scan"}
  schemas:
    Error:
      type: object
      required: [error, message]
      additionalProperties: false
      properties:
        error:
          description: |
            By status: 400 `invalid`, 401 `unauthorized`, 403 `forbidden`, 404 `not_found`, 405 `wrong_method`,
            409 `conflict`, 413 `too_large`, 429 `too_many` (with `Retry-After`), 503 `stopping`, 507 `not_saved`.
          enum: [invalid, unauthorized, forbidden, not_found, wrong_method, conflict, too_large, too_many, stopping,
                 not_saved]
        message: {type: string, description: "The cause, for people"}
    Gateway:
      type: object
      required: [version, started, base_topic, homeassistant, broker, cannot_add, dialects]
      additionalProperties: false
      properties:
        version: {type: string}
        started: {type: integer}
        base_topic: {type: string}
        homeassistant: {type: boolean, description: Discovery is published}
        broker:
          type: object
          required: [server, connected, error]
          additionalProperties: false
          properties:
            server: {type: string}
            connected: {type: boolean}
            error: {type: [string, "null"], description: Why it is away; null while connected and during the first try}
        cannot_add: {type: [string, "null"], description: Why displays cannot be added; null if they can}
        dialects: {type: array, items: {type: string}, description: "The names for a display's `dialect`, besides auto"}
    Keys:
      type: object
      required: [displays, groups]
      additionalProperties: false
      properties:
        displays: {type: array, items: {type: string}}
        groups: {type: array, items: {type: string}}
    Display:
      type: object
      required: [key, name, area, link, id, dialect, editable, online, problem, revision, state]
      additionalProperties: false
      properties:
        key: {type: string}
        name: {type: string}
        area: {type: [string, "null"]}
        link: {type: string}
        id: {type: integer}
        dialect: {type: [string, "null"], description: Null until it is detected}
        maker: {type: [string, "null"]}
        model: {type: [string, "null"]}
        firmware: {type: [string, "null"]}
        serial_number: {type: [string, "null"]}
        editable: {type: boolean, description: "It was added here, and not in the user's configuration"}
        online: {type: boolean, description: As in the `availability` topic}
        problem:
          type: [object, "null"]
          required: [kind, message]
          additionalProperties: false
          properties:
            kind: {enum: [silent, unknown_dialect]}
            message: {type: string, description: The cause and what to try}
        revision: {$ref: "#/components/schemas/Revision"}
        state: {$ref: "#/components/schemas/State"}
        properties: {$ref: "#/components/schemas/Properties"}
        settings:
          description: As saved; null unless the display is editable
          oneOf: [{$ref: "#/components/schemas/Settings"}, {type: "null"}]
    Group:
      type: object
      required: [key, name, area, members, layout, online, revision, state]
      additionalProperties: false
      properties:
        key: {type: string}
        name: {type: string}
        area: {type: [string, "null"]}
        members: {type: array, items: {type: string}, description: "In a layout, left to right and then top to bottom"}
        layout:
          type: [object, "null"]
          required: [columns, rows]
          additionalProperties: false
          properties:
            columns: {type: integer}
            rows: {type: integer}
        online: {type: boolean}
        revision: {$ref: "#/components/schemas/Revision"}
        state: {$ref: "#/components/schemas/State"}
        properties: {$ref: "#/components/schemas/Properties"}
    Revision:
      type: string
      description: Changes whenever `properties` does, which lists and events leave out
    State:
      type: object
      description: The JSON of the display's topic. A switch is "ON" or "OFF", and unknown is null.
    Properties:
      type: object
      description: As in `bridge/displays`, in the dialect's order, with a label and a category
      additionalProperties:
        type: object
        required: [type, access, label, category]
        properties:
          type: {type: string, description: "Such as switch, number, choice, action, schedule or text"}
          access: {enum: [read, write, read_write]}
          label: {type: string}
          category: {enum: [control, config, diagnostic], description: As on Home Assistant's device page}
          min: {type: number}
          max: {type: number}
          step: {type: number}
          unit: {type: string}
          options: {type: array, items: {type: string}}
          rare: {const: true, description: Few people need it}
          ordered: {const: true, description: The order of a list's items matters}
          clearable: {const: true, description: Null takes its value away}
    Settings:
      type: object
      description: A display's keys of docs/configuration.md. Null counts as left out.
      required: [link]
      additionalProperties: false
      properties:
        key: {type: string}
        link:
          type: string
          description: A serial port, or a private or loopback `ADDRESS[:PORT]`
          examples: ["127.0.0.1:5000"]
        name: {type: [string, "null"]}
        area: {type: [string, "null"]}
        id: {type: [integer, "null"], minimum: 1, maximum: 255}
        baud: {type: [integer, "null"]}
        dialect: {type: [string, "null"]}
        timeout: {type: [string, "null"], examples: [500ms]}
        start_timeout: {type: [string, "null"]}
        mac: {type: [string, "null"]}
        sources:
          type: [array, object, "null"]
          items: {type: string}
          additionalProperties: {type: string}
    Result:
      type: object
      description: As in the `result` topic
      required: [property, status]
      additionalProperties: false
      properties:
        property: {type: [string, "null"]}
        status: {enum: [ok, error, superseded]}
        value: {}
        error: {type: string}
        message: {type: string}
        failed: {type: array, items: {type: string}}
        transaction: {}
    History:
      type: object
      required: [end, interval_s, temperature, reply_ms]
      additionalProperties: false
      properties:
        end: {type: integer, description: The time of the last sample}
        interval_s: {type: integer}
        temperature: {type: array, items: {type: [number, "null"]}, description: In °C; null while unknown}
        reply_ms: {type: array, items: {type: [number, "null"]}, description: The mean; null where nothing was answered}
    Frame:
      type: object
      required: [number, time, direction, bytes, meaning]
      additionalProperties: false
      properties:
        number: {type: integer}
        time: {type: integer}
        direction: {enum: [sent, received, none], description: "`none` stands where a reply did not come"}
        bytes: {type: string, examples: ["05 01 00 19 1D"]}
        meaning: {type: string, examples: [get power]}
    Ports:
      type: object
      required: [serial, networks]
      additionalProperties: false
      properties:
        serial:
          type: array
          items:
            type: object
            required: [path, description, in_use]
            additionalProperties: false
            properties:
              path: {type: string}
              description: {type: string}
              in_use: {type: boolean}
        networks: {type: array, items: {type: string, examples: [192.168.1.0/24]}}
    Scan:
      type: object
      required: [status, target, done, total, trying, found, notes]
      additionalProperties: false
      properties:
        status: {enum: [idle, running, done, stopped]}
        target: {type: [string, "null"]}
        done: {type: integer, description: Links that have been searched}
        total: {type: integer}
        trying: {type: [string, "null"], description: "On a single link, such as: id 3 at 9600 baud"}
        found:
          type: array
          items:
            type: object
            required: [link, id, baud, dialect, model, power, key]
            additionalProperties: false
            properties:
              link: {type: string}
              id: {type: integer}
              baud: {type: [integer, "null"]}
              dialect: {type: [string, "null"], description: "Null in standby, and if none fits"}
              model: {type: [string, "null"]}
              power: {enum: ["ON", "OFF"]}
              key: {type: [string, "null"], description: Its key once it has been added}
        notes: {type: array, items: {type: string}, description: "What was left out or stayed silent, and what to try"}
