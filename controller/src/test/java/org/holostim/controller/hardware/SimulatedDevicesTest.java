package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;

import org.holostim.controller.files.RigFile;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.sim.devices.SimulatedRig;
import org.junit.jupiter.api.BeforeEach;

class SimulatedDevicesTest extends DeviceContract {
    private SimulatedRig rig;
    private String shown;

    @BeforeEach
    void open() {
        RigFile file = Mocks.rig("tissue.cell_count = 0");
        rig = new SimulatedRig(
                file.rig(),
                file.truth(),
                clock,
                exposure -> shown = exposure.after().checksum());
        devices = rig.devices();
        probes = rig.probes();
    }

    @Override
    boolean isLit() {
        return rig.isLit();
    }

    @Override
    void setInterlockClosed(boolean closed) {
        rig.setInterlockClosed(closed);
    }

    @Override
    void assertShowing(PhaseFrame frame) {
        light();
        devices.modulator().cut();
        assertThat(shown).isEqualTo(frame.checksum());
    }
}
