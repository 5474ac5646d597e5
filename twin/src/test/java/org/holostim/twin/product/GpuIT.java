package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.twin.product.Lab.CELLS;
import static org.holostim.twin.product.Lab.LAUNCHER;
import static org.holostim.twin.product.Lab.ROOT;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.util.List;
import org.holostim.controller.files.Png;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.device.PhaseFrame;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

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
                .contains("two test patterns", "ms on the CPU and", "TornadoVM");
        assertThat(lab.listen()
                        .status("idle", false)
                        .get("shapes_backend_reason")
                        .asString())
                .contains("a picture", "ms on the CPU and", "TornadoVM");
    }

    /** It also ends the process if the JVM's signals can be taken from it, so every test with it checks that. */
    private void preloadFailingOpenCl() throws Exception {
        assertThat(lab.start(
                                Lab.tool("cc"),
                                "-shared",
                                "-fPIC",
                                "-o",
                                "failing.so",
                                ROOT.resolve("twin/src/test/resources/failing-opencl.c"))
                        .exit())
                .isZero();
        lab.environment.put("LD_PRELOAD", "./failing.so");
    }

    private static ObjectNode stimulate(String id, List<Target> cells, boolean asDiscs) {
        ObjectNode command = Commands.stimulate(id, cells, 10);
        if (asDiscs) {
            command.withArray("targets").forEach(target -> ((ObjectNode) target).put("diameter_um", 12));
        }
        return command.put("budget_ms", 10_000);
    }

    private JsonNode image(String backend) throws Exception {
        var picture = new PhaseFrame(150, 91);
        picture.grey()[1000] = picture.grey()[9000] = 100;
        Files.write(lab.folder.resolve("spots.png"), Png.of(picture));
        Lab.Run run = lab.start(
                LAUNCHER,
                "image",
                "spots.png",
                "spots.png",
                "--z-step-um",
                200,
                "--out",
                "f.png",
                "--backend",
                backend);
        assertThat(run.exit()).as(run.err()).isZero();
        assertThat(run.out()).hasLineCount(1);
        return Json.MAPPER.readTree(run.out());
    }

    @Test
    void imageSolvesAStackWhereItIsAskedTo() throws Exception {
        JsonNode device = image("tornado");
        JsonNode reference = image("reference");
        assertThat(device.get("backend").asString()).isEqualTo("tornado");
        assertThat(device.get("backend_device").asString()).contains("TornadoVM");
        assertThat(reference.get("backend").asString()).isEqualTo("cpu");
        assertThat(device.get("uniformity").asDouble())
                .isCloseTo(reference.get("uniformity").asDouble(), within(0.01));
        assertThat(image("auto").get("backend_reason").asString()).contains("ms on the CPU and");
    }

    @Test
    void theNextDeviceIsTriedWhenOneCannotCompile() throws Exception {
        assumeTrue(
                image("tornado").get("backend_device").asString().contains("Portable Computing Language"),
                "needs PoCL, which can pose as two devices");
        preloadFailingOpenCl();
        lab.environment.put("POCL_DEVICES", "pthread basic");
        Files.createFile(lab.folder.resolve("fail-first-device"));
        assertThat(image("tornado").path("backend_device").asString("none")).startsWith("basic");
    }

    /** TornadoVM throws nothing when one of these calls fails. */
    @ParameterizedTest
    @CsvSource({"launch,false", "write,false", "read-frame,false", "launch,true", "write,true", "read-frame,true"})
    void anOpenClErrorFailsOneCommandDarkAndTheJournalReplays(String call, boolean discs) throws Exception {

        preloadFailingOpenCl();
        lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port, "--backend", "tornado")
                .says("Ready");
        lab.environment.clear();
        Lab.Run ear = lab.listen();
        assertThat(ear.status("idle", false).get("backend").asString()).isEqualTo("tornado");
        lab.command(Commands.arm("arm", 600_000));
        lab.command(stimulate("before", CELLS, discs));
        assertThat(ear.outcome("before")).isEqualTo("done");
        assertThat(ear.replies("before", 1).getFirst().get("backend").asString())
                .isEqualTo("tornado");

        Files.createFile(lab.folder.resolve("fail-" + call));
        lab.command(stimulate("during", CELLS.subList(0, 1), discs));
        assertThat(ear.outcome("during")).isEqualTo("failed device");
        lab.command(stimulate("after", CELLS.subList(1, 2), discs));
        assertThat(ear.replies("after", 1).getFirst().get("backend").asString()).isEqualTo("cpu");
        assertThat(ear.messages("/event").stream()
                        .map(event -> event.get("event").asString()))
                .containsExactly("plan", "stimulus", "warning", "plan", "stimulus");
        assertThat(replay().get("stimuli")).hasSize(2);
    }
}
