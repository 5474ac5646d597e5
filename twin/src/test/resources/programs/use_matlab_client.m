function use_matlab_client(port)
    % Uses the MATLAB client on a port. ClientsIT reads the journal.
    cells = [60 20; -45.5 80];
    rig = HolostimRig('port', port, 'lease_ms', 4000);
    rig.transform('shift_x_um', 0);
    reply = rig.prepare(cells, 'power_mw', 2);
    assert(reply.uniformity > 0.9);
    reply = rig.stimulate(cells, 10, 'power_mw', [2 4], 'labels', [7 9], 'repeats', 2, 'rate_hz', 20, 'label', 'µ matrices');
    assert(abs(reply.energy_mj - 0.12) < 0.005);
    reply = rig.scan(cells, 5, 'power_mw', 5);
    assert(numel(reply.f0_volts) == 2);
    rig.spikes(cells, {[0 200], 400}, 3, 'power_mw', 2);
    reply = rig.sequence(struct('targets', [60 20 0 2], 'duration_ms', 5, 'sham', true));
    assert(reply.lit_ms == 0);

    % Both a long command and a long reply need several bytes for their lengths.
    [x, y] = meshgrid(20:15:200);
    reply = rig.prepare([x(:) y(:)], 'power_mw', 0.1, 'return_frame', true);
    assert(numel(reply.frame_png) > 100000);

    rig.stimulate([60 20], 5, 'power_mw', 1, 'label', 'matlab cut before');
    reply = rig.stimulate([60 20], 5, 'power_mw', 1, 'label', 'matlab cut after');
    assert(reply.repeat);
    rig.wait(4.5);
    assert(strcmp(raised(@() rig.stimulate(cells, 10, 'power_mw', 500)), 'holostim:refused:limit'));
    assert(strcmp(raised(@() rig.stimulate(cells, 10, 'power_mw', [1 2 3])), 'holostim:usage'));
    rig.close();
    assert(strcmp(raised(@() rig.stimulate(cells, 10, 'power_mw', 1)), 'holostim:refused:not_armed'));
end

function identifier = raised(action)
    identifier = '';
    try
        action();
    catch problem
        identifier = problem.identifier;
    end
end
