package org.holostim.twin.view;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javafx.geometry.Point2D;
import javafx.scene.Scene;
import javafx.scene.control.ButtonType;
import javafx.scene.control.Label;
import javafx.scene.control.MenuButton;
import javafx.scene.control.TextField;
import javafx.scene.input.DataFormat;
import javafx.scene.input.KeyCode;
import javafx.scene.input.TransferMode;
import javafx.stage.Stage;
import javax.imageio.ImageIO;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.session.Mark;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class ViewerIT extends Desk {
    private static final List<Target> CELLS = List.of(
            new Target(new SamplePoint(30, 20, 0), 6, "near"),
            new Target(new SamplePoint(-140, 90, 30), 9, "far"),
            new Target(new SamplePoint(-20, -35, -40), 4, "deep"));

    private Path script(ObjectNode... commands) throws IOException {
        return Files.write(
                folder.resolve("session.jsonl"),
                Stream.concat(Stream.of(Commands.arm("arm", 60_000)), Stream.of(commands))
                        .map(Json::text)
                        .toList());
    }

    /** Four stimuli and a refusal, in a world that is turned by half a degree. */
    private void openSession() throws IOException {
        List<Target> level = List.of(new Target(30, 20, 0, 5), new Target(-20, 10, 0, 5));
        ObjectNode wait = Json.object().put("wait_ms", 300);
        Path script = script(
                Commands.stimulate("three", CELLS, 10),
                wait,
                Commands.stimulate("bright", List.of(new Target(50, 0, 0, 500)), 1),
                wait,
                Commands.stimulate("visits", level, 2).put("engine", "galvo"),
                wait,
                Commands.stimulate("aod", level, 1).put("engine", "aod"),
                wait,
                Commands.stimulate("scan", level, 100).put("type", "scan"));
        open(Optional.of(RigFile.parse("truth.rotation_deg = 0.5", "test")));
        run(() -> window.chores.open(script));
        awaitStimulus(1);
    }

    private String picked() {
        return get(() -> model.picked.get().orElseThrow().asked().label());
    }

    private List<String> rows() {
        return get(() -> window.table.getItems().stream()
                .map(target -> target.asked().label())
                .toList());
    }

    private String page() {
        return get(() -> window.devices.getSelectionModel().getSelectedItem().getText());
    }

    @Test
    void theTimelineStepsScrubsAndPlaysByKeyAndMouse() throws IOException {
        openSession();
        assertThat(text("#title")).isEqualTo("Stimulus 1 of 4");
        press(KeyCode.RIGHT);
        awaitStimulus(2);
        assertThat(List.of(page(), text("#verdict"))).containsExactly("Galvos", "PASS");
        click(node("#forward"));
        awaitStimulus(3);
        assertThat(page()).isEqualTo("AODs");
        press(KeyCode.END);
        awaitStimulus(4);
        assertThat(page()).isEqualTo("Traces");
        click(node("#tab-5"));
        assertThat(page()).isEqualTo("Dose");

        press(KeyCode.HOME);
        awaitStimulus(1);
        press(KeyCode.N);
        await(() -> ((Label) window.root.lookup("#words")).getText().contains("\"bright\" refused (limit)"));

        TimelineView timeline = window.transport.timeline;
        double thirdX = get(() -> timeline.xOf(
                model.recording.get().orElseThrow().numbered(3).orElseThrow().onsetNanos()));
        drag(timeline, 100, 28, timeline, thirdX + 30, 28);
        awaitStimulus(3);
        long scrubbed = get(model.playheadNanos::get);
        press(KeyCode.SHIFT, KeyCode.RIGHT);
        await(() -> model.playheadNanos.get() > scrubbed);
        double span = get(timeline::spanNanos);
        scroll(-3);
        await(() -> timeline.spanNanos() < span);

        press(KeyCode.SPACE);
        awaitStimulus(4);
        await(() -> !model.playing.get());
        click(node("#check-all"));
        await(() -> window.chores.status.get().equals("1 of 4 failed"));
    }

    @Test
    void theTableSortsAndAPickShowsEverywhere() throws IOException {
        openSession();
        assertThat(text("#verdict")).isEqualTo("FAIL");
        assertThat(rows().getFirst()).isEqualTo("far");
        click(get(() -> window.table.getColumns().get(5).getStyleableNode()));
        await(() -> window.table.getItems().getFirst().asked().label().equals("deep"));
        assertThat(rows()).containsExactly("deep", "near", "far");

        SampleView sample = window.sample;
        Point2D deep = get(() -> sample.onPage(CELLS.get(2).at()));
        assertThat(colourAt(sample, deep.getX() + 9, deep.getY()).getBrightness())
                .isLessThan(0.6);
        click(window.table, 200, 35);
        awaitStimulus(1);
        assertThat(picked()).isEqualTo("deep");
        assertThat(get(model.depthUm::get)).isCloseTo(-40, within(0.1));

        assertThat(colourAt(sample, deep.getX() + 9, deep.getY()).getBrightness())
                .isGreaterThan(0.6);
        press(KeyCode.DOWN);
        assertThat(picked()).isEqualTo("near");

        Point2D far = get(() -> sample.onPage(CELLS.get(1).at()));
        click(sample, far.getX(), far.getY());
        assertThat(get(() -> window.table
                        .getSelectionModel()
                        .getSelectedItem()
                        .asked()
                        .label()))
                .isEqualTo("far");
        drag(sample, 50, 50, sample, 150, 90);
        assertThat(get(() -> sample.onPage(CELLS.get(1).at())).distance(far)).isGreaterThan(10);
        click(node("#look-xy"));
        assertThat(get(sample.pitchDeg::get)).isEqualTo(90);
    }

    @Test
    void trialsAreGroupedByLabelOverTheLabsImageAndAStopIsNoFault() throws IOException {
        Path script = script(
                Commands.sequence(
                        "s",
                        IntStream.range(0, 4)
                                .mapToObj(n -> Commands.step(CELLS, 5)
                                        .put("at_ms", 200 * n)
                                        .put("label", n % 2 == 0 ? "group 10" : "group 2")
                                        .put("sham", n == 3))
                                .toList()),
                Commands.of("halt", "stop"));
        var greys = new BufferedImage(160, 200, BufferedImage.TYPE_INT_RGB);
        IntStream.range(0, 80 * 200).forEach(n -> greys.setRGB(80 + n % 80, n / 80, 0xC0C0C0));
        open(Optional.empty());
        run(() -> {
            window.sample.lay(new ImagedField(
                    List.of(),
                    Optional.of(new ImagedField.Image(greys, new Rectangle2D.Double(-130, -100, 160, 200)))));
            window.chores.open(script);
        });
        awaitStimulus(1);
        Point2D bright = get(() -> window.sample.onPage(new SamplePoint(10, -15, 0)));
        Point2D dark = get(() -> window.sample.onPage(new SamplePoint(-115, -15, 0)));
        assertThat(colourAt(window.sample, bright.getX(), bright.getY()).getBrightness())
                .isGreaterThan(0.6);
        assertThat(colourAt(window.sample, dark.getX(), dark.getY()).getBrightness())
                .isLessThan(0.3);

        press(KeyCode.DIGIT6);
        TrialsView trials = window.devices.trials;
        assertThat(get(trials::rows).stream()
                        .map(row -> row.label() + ": " + row.trials().size()))
                .containsExactly("group 2: 1", "group 2 (sham): 1", "group 10: 2");
        click(trials, get(trials::getWidth) - 30, 40);
        awaitStimulus(3);
        assertThat(get(() -> model.recording.get().orElseThrow().marks().stream()
                        .filter(Mark::isProblem)
                        .map(TimelineView::laneName)
                        .toList()))
                .containsExactly("Stops");
    }

    @Test
    void theSlicesShowTheFocusAtItsDepthOnEitherScale() throws IOException {
        openSession();
        SliceView level = window.slices.level;
        press(KeyCode.C);
        awaitStimulus(1);
        double x = get(level::getWidth) / 2;
        double y = get(level::getHeight) / 2;
        assertThat(get(() -> level.slice().orElseThrow().method())).isEqualTo("full aperture");
        assertThat(get(() -> level.slice().orElseThrow().signal().max())).isCloseTo(1, within(0.05));
        assertThat(colourAt(level, x, y).getBrightness()).isGreaterThan(0.9);

        double logarithmic = colourAt(level, x, y + 6).getBrightness();
        press(KeyCode.L);
        pause();
        assertThat(text("#scale")).isEqualTo("Linear");
        assertThat(colourAt(level, x, y + 6).getBrightness()).isLessThan(logarithmic);

        click(node("#depth"), 20, 6);
        await(() -> model.depthUm.get() < 0);
        awaitStimulus(1);
        assertThat(get(() -> level.slice().orElseThrow().signal().max())).isLessThan(1e-3);
    }

    @Test
    void filesComeByDialogAndByDropAndGoOutAsPicturesAndReports() throws Exception {
        Path script = script(Commands.stimulate("three", CELLS, 10));
        open(Optional.empty());
        press(KeyCode.CONTROL, KeyCode.O);
        answerFileDialog(script);
        awaitStimulus(1);

        // With no window manager, nothing gives the focus back after a dialog.
        run(window.stage::requestFocus);
        await(window.stage::isFocused);
        click(node("#export"));
        await(() -> ((MenuButton) window.root.lookup("#export")).isShowing());
        pause();
        click(get(() ->
                ((MenuButton) window.root.lookup("#export")).getItems().get(2).getStyleableNode()));
        answerFileDialog(folder.resolve("slices.png"));
        await(() -> window.chores.status.get().startsWith("Wrote"));
        assertThat(ImageIO.read(folder.resolve("slices.png").toFile()).getWidth())
                .isCloseTo(get(window.slices::getWidth).intValue(), within(2));

        run(() -> window.chores.exportReport(folder.resolve("report")));
        await(() -> window.chores.status.get().startsWith("Passed: 1 stimulus"));
        assertThat(folder.resolve("report/report.html")).content().contains("far");

        Path dropped = Path.of(ViewerIT.class.getResource("/journal-format-1").toURI());
        Label source = get(() -> {
            var label = new Label("a file manager");
            label.setOnDragDetected(_ -> label.startDragAndDrop(TransferMode.COPY)
                    .setContent(Map.of(DataFormat.FILES, List.of(dropped.toFile()))));
            var other = new Stage();
            other.setScene(new Scene(label, 300, 60));
            other.setX(0);
            other.setY(800);
            other.show();
            return label;
        });
        pause();
        drag(source, 20, 20, window.root, 600, 300);
        await(() -> window.stage.getTitle().startsWith("journal-format-1"));
    }

    @Test
    void aDamagedFileGetsADialogAndLongWorkCanBeCancelled() throws IOException {
        Path script = script(
                Commands.stimulate("short", CELLS, 1),
                Commands.stimulate("long", CELLS.subList(0, 1), 600_000)
                        .set("spiral", Json.object().put("diameter_um", 10).put("turns", 1000)));
        open(Optional.of(RigFile.parse("limits.command_energy_mj = 10000", "test")));
        run(() -> window.chores.open(script));
        awaitStimulus(1);

        Path damaged = Files.writeString(
                folder.resolve("journal-000001.jsonl"),
                "{\"seq\":0,\"t_ns\":1,\"kind\":\"header\",\"crc\":\"00000000\"}\n");
        run(() -> window.chores.open(damaged));
        await(() -> dialog().isPresent());
        assertThat(get(() -> dialog().orElseThrow().getContentText()))
                .endsWith("line 1 is damaged: its checksum is wrong or missing");
        pause();
        click(get(() -> dialog().orElseThrow().lookupButton(ButtonType.OK)));
        await(() -> dialog().isEmpty());
        assertThat(text("#title")).isEqualTo("Stimulus 1 of 2");

        click(node("#forward"));
        await(() -> window.root.lookup(".busy").isVisible() && model.physics.share() > 0);
        click(node("#cancel"));
        assertThat(text("#notice")).contains("was cancelled");
        click(node("#back"));
        awaitStimulus(1);
    }

    @Test
    void itFollowsAControllerThatIsAlreadyAtWorkAndSendsItNothing() throws Exception {
        RigFile rig = RigFile.reference();
        try (var server = new Server(new Server.Options(rig, folder, Broker.loopback(0), true, Backend.CPU))) {
            server.start();
            try (var client = new Client(server.broker(), new Topics("sim"))) {
                client.call("arm", Commands.arm("arm", 600_000).toString());
                client.call(
                        "before",
                        Commands.stimulate("before", CELLS.subList(0, 2), 5).toString());
                open(Optional.empty());
                click(node("#follow"));
                await(() -> dialog().isPresent());
                run(() -> ((TextField) dialog().orElseThrow().lookup(".text-field"))
                        .setText(server.broker().url()));
                pause();
                click(get(() -> dialog().orElseThrow().lookupButton(ButtonType.OK)));
                await(() -> window.chores.status.get().equals("Live, read-only: armed"));

                client.call("seen", Commands.stimulate("seen", CELLS, 5).toString());
                awaitStimulus(1);
                assertThat(List.of(text("#verdict"), text("#notice"))).containsExactly("PASS", "");
                assertThat(rows()).hasSize(3);
                client.stop();
                await(() -> window.chores.status.get().endsWith("idle"));
            }
        }
        List<String> commands = new ArrayList<>();
        JournalReader.read(
                folder,
                line -> Stream.of(line)
                        .filter(_ -> line.kind() == Kind.COMMAND)
                        .forEach(_ -> commands.add(line.json().get("id").asString())),
                _ -> {});
        assertThat(commands).containsExactly("arm", "before", "seen");
    }
}
