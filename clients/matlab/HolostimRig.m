classdef HolostimRig < handle
    % HolostimRig is a client for a holostim rig. It needs Java, and no toolbox.
    %
    %   rig = HolostimRig('name', 'sim', 'host', '127.0.0.1', 'port', 1883);
    %   dark = onCleanup(@() rig.close());
    %   rig.stimulate([40 20; -60 35], 10, 'power_mw', 6, 'label', 'trial 1');
    %
    % Making one arms the rig, and closing it goes dark. Each verb waits for its
    % reply and returns it as a struct. Further name and value pairs are the
    % protocol's own fields. A command that is not done raises an error such as
    % holostim:refused:limit. The lease is renewed only within a verb or wait.

    properties (SetAccess = private)
        name = 'sim'
        host = '127.0.0.1'
        port = 1883
        lease_ms = 5000
        wait_s = 60
        owner = ''
        username = ''
        password = ''
    end

    properties (Access = private)
        socket = []
        input = []
        output = []
        isArmed = false
    end

    methods
        function rig = HolostimRig(varargin)
            rig.owner = ['matlab-' rig.newId()];
            settings = rig.fields(varargin);
            for key = fieldnames(settings)'
                rig.(key{1}) = settings.(key{1});
            end
            % A command that came before the controller had started would be lost.
            rig.exchange(rig.command('heartbeat', struct()), true);
            rig.arm();
        end

        function reply = arm(rig)
            reply = rig.call('arm', 'lease_ms', rig.lease_ms);
            rig.isArmed = true;
        end

        function reply = stop(rig)
            rig.isArmed = false;
            try
                rig.publish('stop', '');
            catch
                rig.hangUp();
            end
            reply = rig.call('stop');
        end

        function reply = reset(rig)
            reply = rig.call('reset');
        end

        function reply = zero_frames(rig)
            reply = rig.call('zero_frames');
        end

        function reply = transform(rig, varargin)
            reply = rig.call('transform', varargin{:});
        end

        function reply = prepare(rig, targets, varargin)
            reply = rig.call('prepare', 'targets', targets, varargin{:});
        end

        function reply = stimulate(rig, targets, duration_ms, varargin)
            % Each row of targets is x and y in micrometres, and perhaps z and then
            % milliwatts. The pairs 'power_mw' and 'labels' may give the rest.
            reply = rig.call('stimulate', 'targets', targets, 'duration_ms', duration_ms, varargin{:});
        end

        function reply = scan(rig, targets, duration_ms, varargin)
            reply = rig.call('scan', 'targets', targets, 'duration_ms', duration_ms, varargin{:});
        end

        function reply = spikes(rig, targets, spikes_ms, duration_ms, varargin)
            % spikes_ms is a cell array, with a vector of times for each target.
            reply = rig.call('spikes', 'targets', targets, 'spikes_ms', spikes_ms, 'duration_ms', duration_ms, varargin{:});
        end

        function reply = sequence(rig, steps, varargin)
            % Each step is a struct with the arguments of stimulate as its fields.
            if isstruct(steps)
                steps = num2cell(steps);
            end
            steps = cellfun(@(step) rig.withTargets(step), steps(:)', 'UniformOutput', false);
            reply = rig.call('sequence', 'steps', steps, varargin{:});
        end

        function reply = call(rig, type, varargin)
            reply = rig.exchange(rig.command(type, rig.withTargets(rig.fields(varargin))), false);
            if ~strcmp(reply.status, 'done')
                error(['holostim:' reply.status ':' reply.error.code], '%s', reply.error.message);
            end
        end

        function wait(rig, seconds)
            % This is a pause that keeps the lease.
            began = tic();
            while toc(began) < seconds
                rig.call('heartbeat');
                pause(max(0, min(rig.lease_ms / 4000, seconds - toc(began))));
            end
        end

        function close(rig)
            if rig.isArmed
                rig.stop();
            end
            rig.hangUp();
        end

        function delete(rig)
            rig.close();
        end
    end

    methods (Access = private)
        function command = command(rig, type, command)
            command.id = rig.newId();
            command.type = type;
            command.owner = rig.owner;
        end

        function reply = exchange(rig, command, isProbe)
            % After a silence it connects again and repeats the command. The
            % controller answers an id that it knows without acting again.
            silence_s = min(2, rig.lease_ms / 2000);
            if isProbe
                silence_s = 1;
            end
            heard = tic();
            trouble = 'no controller answers';
            while toc(heard) < rig.wait_s
                try
                    if isempty(rig.socket)
                        rig.connect();
                    end
                    rig.publish('command', jsonencode(command));
                    [reply, heard] = rig.await(command.id, silence_s, heard);
                    if ~isempty(reply)
                        return
                    end
                catch problem
                    if strcmp(problem.identifier, 'holostim:denied')
                        rig.hangUp();
                        rethrow(problem);
                    end
                    trouble = strtok(problem.message, char(10));
                    pause(0.1);
                end
                rig.hangUp();
            end
            rig.isArmed = false;
            error('holostim:noAnswer', 'The rig at %s:%d is out of reach, and may have done the command: %s', ...
                rig.host, rig.port, trouble);
        end

        function [reply, heard] = await(rig, id, silence_s, heard)
            % The reply is empty if the controller falls silent.
            renewed = tic();
            quiet = tic();
            while toc(quiet) < silence_s
                if toc(renewed) > silence_s / 3
                    rig.publish('command', jsonencode(rig.command('heartbeat', struct())));
                    renewed = tic();
                end
                if rig.input.available() == 0
                    pause(0.001);
                    continue
                end
                [kind, body] = rig.packet();
                if kind == 3
                    heard = tic();
                    quiet = tic();
                    json = native2unicode(body(3 + 256 * double(body(1)) + double(body(2)):end), 'UTF-8');
                    if ~isempty(strfind(json, id))
                        reply = jsondecode(json);
                        if strcmp(reply.id, id)
                            return
                        end
                    end
                end
            end
            reply = [];
        end

        function connect(rig)
            % This is as much of MQTT 3.1.1 as a client of one topic needs.
            rig.socket = javaObject('java.net.Socket', rig.host, int32(rig.port));
            rig.socket.setTcpNoDelay(true);
            rig.socket.setSoTimeout(int32(5000));
            rig.input = javaObject('java.io.DataInputStream', rig.socket.getInputStream());
            rig.output = javaObject('java.io.DataOutputStream', rig.socket.getOutputStream());
            flags = 2;
            login = uint8([]);
            if ~isempty(rig.username)
                flags = 2 + 64 + 128;
                login = [rig.counted(rig.username) rig.counted(rig.password)];
            end
            rig.write(16, [rig.counted('MQTT') uint8([4 flags 0 0]) rig.counted(rig.newId()) login]);
            [~, answer] = rig.packet();
            if answer(2) ~= 0
                error('holostim:denied', 'The broker refused the connection, with the code %d', answer(2));
            end
            rig.write(130, [uint8([0 1]) rig.counted(['holostim/' rig.name '/reply']) uint8(0)]);
            rig.packet();
        end

        function hangUp(rig)
            if ~isempty(rig.socket)
                rig.socket.close();
            end
            rig.socket = [];
        end

        function publish(rig, leaf, payload)
            rig.write(48, [rig.counted(['holostim/' rig.name '/' leaf]) rig.utf8(payload)]);
        end

        function write(rig, first, body)
            head = first;
            left = numel(body);
            while left >= 128
                head(end + 1) = 128 + mod(left, 128);
                left = floor(left / 128);
            end
            bytes = typecast([uint8([head left]) body], 'int8');
            rig.output.write(bytes, int32(0), int32(numel(bytes)));
        end

        function [kind, body] = packet(rig)
            kind = floor(double(rig.input.readUnsignedByte()) / 16);
            count = 0;
            for weight = 128 .^ (0:3)
                digit = double(rig.input.readUnsignedByte());
                count = count + weight * mod(digit, 128);
                if digit < 128
                    break
                end
            end
            % Java cannot fill an array of ours, so the bytes come through one of its own.
            held = javaObject('javax.imageio.stream.IIOByteBuffer', int8([0 0]), int32(0), int32(0));
            reader = javaObject('javax.imageio.stream.MemoryCacheImageInputStream', rig.input);
            reader.readBytes(held, int32(count));
            bytes = int8(held.getData());
            body = typecast(bytes(:)', 'uint8');
        end

        function bytes = counted(rig, text)
            bytes = rig.utf8(text);
            bytes = [uint8([floor(numel(bytes) / 256) mod(numel(bytes), 256)]) bytes];
        end

        function bytes = utf8(~, text)
            bytes = uint8([]);
            if ~isempty(text)
                bytes = unicode2native(char(text), 'UTF-8');
            end
        end

        function id = newId(~)
            % Unlike rand, this does not repeat when a script sets its seed.
            id = strrep(char(javaMethod('toString', javaMethod('randomUUID', 'java.util.UUID'))), '-', '');
        end

        function given = fields(~, pairs)
            if mod(numel(pairs), 2) ~= 0
                error('holostim:usage', 'Give a value after each name');
            end
            given = struct();
            for n = 1:2:numel(pairs)
                value = pairs{n + 1};
                if isa(value, 'string') && isscalar(value)
                    value = char(value);
                end
                given.(char(pairs{n})) = value;
            end
        end

        function step = withTargets(rig, step)
            % The targets become a cell array, so that even one is a list in JSON.
            if ~isfield(step, 'targets')
                return
            end
            cells = step.targets;
            if isnumeric(cells)
                columns = {'x_um', 'y_um', 'z_um', 'power_mw'};
                if size(cells, 2) < 2 || size(cells, 2) > 4
                    error('holostim:usage', 'Give each cell a row of x, y[, z[, mW]]');
                end
                cells = cell2struct(num2cell(double(cells)), columns(1:size(cells, 2)), 2);
            end
            if isstruct(cells)
                cells = num2cell(cells);
            end
            step.targets = cells(:)';
            step = rig.spread(step, 'power_mw', 'power_mw', @(mw) mw);
            step = rig.spread(step, 'labels', 'label', @num2str);
            step = rig.spread(step, 'spikes_ms', 'spikes_ms', @(times) num2cell(times(:)'));
        end

        function step = spread(~, step, from, to, convert)
            % This moves a field of the step to each of its targets.
            if ~isfield(step, from)
                return
            end
            values = step.(from);
            if isnumeric(values)
                values = num2cell(values);
            elseif ~iscell(values)
                values = cellstr(values);
            end
            count = numel(step.targets);
            if numel(values) ~= count && ~(isscalar(values) && strcmp(from, 'power_mw'))
                error('holostim:usage', '%d cells have %d of %s', count, numel(values), from);
            end
            for n = 1:count
                step.targets{n}.(to) = convert(values{min(n, numel(values))});
            end
            step = rmfield(step, from);
        end
    end
end
