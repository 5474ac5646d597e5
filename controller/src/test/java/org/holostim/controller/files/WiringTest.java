package org.holostim.controller.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.hardware.Mocks;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.wiring.SlmLink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class WiringTest {
    private static final String LIGHT =
            "daqmx.modulator = 'Dev1/ao0'; daqmx.shutter = 'Dev1/port0/line0'; lines.trigger = false; lines.pmt = false; ";

    private static RigFile rig(String keys) {
        return RigFile.parse(Mocks.LIMITS + keys.replace("LIGHT ", LIGHT).replace("; ", "\n"), "rig.toml");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            daqmx.shutter = 'Dev1/port0/line0'                      | needs both daqmx.modulator and daqmx.shutter
            LIGHT name = 'a'                                        | cannot pass a simulated SLM
            LIGHT slm.driver = 'monitor'                            | wire daqmx.galvo_x or set galvos.present = false
            LIGHT slm.driver = 'monitor'; galvos.present = false    | wire daqmx.dds or set aod.present = false
            daqmx.galvo_x = 'Dev1/ao0'; daqmx.galvo_y = 'Dev1/ao1'  | wire daqmx.trigger or set lines.trigger = false
            daqmx.galvo_x = 'Dev1/ao0'                              | needs daqmx.galvo_y too
            daqmx.galvo_x = 'Dev1/ao0'; daqmx.galvo_y = '/dev1/AO0' | are both
            daqmx.modulator = 'Dev1/ao0:1'                          | one name like Dev1/ao0
            daqmx.pmt = 'Dev1/ai0'                                  | needs the clock
            slm.driver = 'meadowlark'                               | slm.lut is needed
            slm.driver = 'santec'                                   | one of simulated, meadowlark, monitor
            laser.power_table = [[0.1, 0], [1, 5]]                  | must begin at 0 V
            laser.power_table = [[0, 3], [0.5, 1], [1, 50]]         | does at row 2
            """)
    void aMixThatWouldSendLightAstrayIsRefused(String keys, String complaint) {
        assertThatThrownBy(() -> rig(keys)).isInstanceOf(Problem.class).hasMessageContaining(complaint);
    }

    @Test
    void thereAreNoDefaultLimitsForRealLight() {
        assertThatThrownBy(() -> RigFile.parse("slm.driver = 'monitor'\nlimits.total_power_mw = 5", "rig.toml"))
                .hasMessage(
                        "rig.toml has a real device, so it must state its own [limits]: target_power_mw, command_energy_mj, average_power_mw");
    }

    @Test
    void devicesMoveOverOneAtATimeWithTheLaserOff() {
        assertThat(rig("LIGHT daqmx.laser_off = true").wiring().daq().playsWaveforms())
                .isTrue();
        assertThat(rig("slm.driver = 'monitor'; monitor.screen = 2").wiring().slm())
                .isEqualTo(new SlmLink.Monitor("2"));
    }

    @Test
    void aJournalsRigOpensWithoutTheFilesThatItNames() {
        RigFile example = RigFile.read(Path.of("../examples/slm-rig.toml"));
        assertThat(RigFile.of(example.settings()).rig()).isEqualTo(example.rig());
    }

    @Test
    void aPowerTableCountsUpToItsPeak() {
        LaserSpec laser = rig("laser.power_table = [[0, 2], [0.1, 2], [0.5, 102], [1.5, 1102], [2, 900]]")
                .rig()
                .laser();
        assertThat(laser.maxPowerMw()).isEqualTo(1102);
        assertThat(laser.volts(52)).isCloseTo(0.3, within(1e-12));
        assertThat(laser.volts(1102)).isEqualTo(1.5);
        assertThat(laser.powerMw(1)).isCloseTo(602, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            slm.present = false                      | stimulate | refused unsupported
            slm.present = false                      | scan      | refused unsupported
            lines.pmt = false                        | scan      | refused unsupported
            laser.power_table = [[0, 50], [2, 6000]] | stimulate | refused out_of_range
            laser.power_table = [[0, 0], [2, 6000]]  | stimulate | done
            """)
    void whatARigCannotDoIsRefused(String keys, String type, String outcome) {
        try (var rig = new TestRig("slm.pupil_px = 256\n" + keys).armed()) {
            ObjectNode command = Commands.stimulate("a", List.of(new Target(40, 20, 0, 1)), 500)
                    .put("type", type);
            assertThat(TestRig.outcome(rig.call(command))).isEqualTo(outcome);
        }
    }
}
