package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.CELLS;
import static org.holostim.twin.product.Lab.LAUNCHER;
import static org.holostim.twin.product.Lab.ROOT;

import java.nio.file.Files;
import java.nio.file.Path;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(
        named = "TORNADOVM_HOME",
        matches = ".+",
        disabledReason = "needs a TornadoVM SDK; see docs/gpu.md")
class GpuIT extends InALab {
    @BeforeEach
    void useTheSdk() {
        lab.environment.put("TORNADOVM_HOME", System.getenv("TORNADOVM_HOME"));
    }

    @ParameterizedTest
    @CsvSource({
        "OCL_ICD_VENDORS,/nonexistent,OpenCL driver",
        "HOLOSTIM_GPU,abacus,names none of",
        "TORNADOVM_HOME,/,has no tornado-argfile"
    })
    void whatIsMissingGetsOneLine(String variable, String value, String advice) throws Exception {
        lab.environment.put(variable, value);
        Lab.Run run = lab.start(
                LAUNCHER, "hologram", ROOT.resolve("examples/targets.csv"), "--out", "f.png", "--backend", "tornado");
        assertThat(run.exit()).isOne();
        assertThat(run.says(advice).err()).hasLineCount(1);
        assertThat(run.out()).isEmpty();
    }

    @Test
    void autoSaysInStatusWhatItTimed() throws Exception {
        lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port).says("Ready");
        assertThat(lab.listen().status("idle", false).get("backend_reason").asString())
                .contains("ms on the CPU and", "TornadoVM");
    }

    /** TornadoVM throws nothing when one of these calls fails. */
    @ParameterizedTest
    @ValueSource(strings = {"launch", "write", "read-frame"})
    void anOpenClErrorFailsOneCommandDarkAndTheJournalReplays(String call) throws Exception {
        Path library = lab.folder.resolve("failing.so");
        Path source = ROOT.resolve("twin/src/test/resources/failing-opencl.c");
        assertThat(lab.start(Lab.tool("cc"), "-shared", "-fPIC", "-o", library, source)
                        .exit())
                .isZero();
        lab.environment.put("LD_PRELOAD", "./failing.so");
        lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port, "--backend", "tornado")
                .says("Ready");
        lab.environment.clear();
        Lab.Run ear = lab.listen();
        assertThat(ear.status("idle", false).get("backend").asString()).isEqualTo("tornado");
        lab.command(Commands.arm("arm", 600_000));
        lab.command(Commands.stimulate("before", CELLS, 10));
        assertThat(ear.outcome("before")).isEqualTo("done");

        Files.createFile(lab.folder.resolve("fail-" + call));
        lab.command(Commands.stimulate("during", CELLS.subList(0, 1), 10));
        assertThat(ear.outcome("during")).isEqualTo("failed device");
        lab.command(Commands.stimulate("after", CELLS.subList(1, 2), 10));
        assertThat(ear.replies("after", 1).getFirst().get("backend").asString()).isEqualTo("cpu");
        assertThat(ear.messages("/event").stream()
                        .map(event -> event.get("event").asString()))
                .containsExactly("plan", "stimulus", "warning", "plan", "stimulus");
        assertThat(replay().get("stimuli")).hasSize(2);
    }
}
