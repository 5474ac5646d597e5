package org.holostim.twin.view;

import static java.util.Objects.requireNonNull;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import javafx.application.Platform;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import javafx.scene.Node;
import javafx.scene.SnapshotParameters;
import javafx.scene.control.Alert;
import javafx.scene.control.Dialog;
import javafx.scene.control.TextInputDialog;
import javafx.scene.image.PixelFormat;
import javafx.scene.image.WritableImage;
import javafx.scene.layout.Region;
import javafx.stage.DirectoryChooser;
import javafx.stage.FileChooser;
import javafx.stage.Stage;
import org.holostim.controller.cli.BrokerOptions;
import org.holostim.controller.cli.Outputs;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.replay.Episode;
import org.holostim.twin.replay.Inspector;
import org.holostim.twin.replay.JournalReplay;
import org.holostim.twin.report.Report;
import org.holostim.twin.session.LiveFeed;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Sources;
import org.holostim.twin.session.Stimulus;
import org.jspecify.annotations.Nullable;

/** The slow things that a user asks for: opening, following, checking everything and exporting. Failures get a dialog. */
final class Chores {
    private final Model model;
    private final Stage stage;
    private final Optional<RigFile> rig;
    private final Consumer<String> failures;

    /** What was last done, or a live controller's state. */
    final StringProperty status = new SimpleStringProperty("");

    private @Nullable LiveFeed feed;

    /** Tells {@code failures} whatever a dialog says. */
    Chores(Model model, Stage stage, Optional<RigFile> rig, Consumer<String> failures) {
        this.model = model;
        this.stage = stage;
        this.rig = rig;
        this.failures = failures;
    }

    private void show(Recording recording) {
        status.set("");
        model.show(recording);
        stage.setTitle(recording.name() + " – holostim twin");
    }

    void open(Path source) {
        model.chores.start(
                "Opening " + source.getFileName(),
                progress -> Sources.open(source, rig, progress),
                recording -> {
                    feed = null;
                    show(recording);
                },
                why -> complain("This cannot be opened", why));
    }

    /** Any file of a journal stands for its whole folder. */
    void openChosen(File file) {
        Path path = file.toPath().toAbsolutePath();
        open(file.getName().matches("journal-\\d+\\.jsonl(\\.xz)?") ? requireNonNull(path.getParent()) : path);
    }

    void choose() {
        FileChooser chooser = chooser("Open a script, or any file of a journal", "");
        chooser.getExtensionFilters()
                .addAll(
                        new FileChooser.ExtensionFilter("Journals and scripts", "*.jsonl", "*.jsonl.xz", "*.json"),
                        new FileChooser.ExtensionFilter("All files", "*"));
        Optional.ofNullable(chooser.showOpenDialog(stage)).ifPresent(this::openChosen);
    }

    private static FileChooser chooser(String title, String name) {
        var chooser = new FileChooser();
        chooser.setTitle(title);
        chooser.setInitialDirectory(Path.of("").toAbsolutePath().toFile());
        chooser.setInitialFileName(name);
        return chooser;
    }

    void follow(Broker broker) {
        var connected = new AtomicReference<@Nullable LiveFeed>();
        model.chores.start(
                "Connecting to " + broker.url(),
                _ -> {
                    LiveFeed live = LiveFeed.follow(
                            broker,
                            rig.orElseGet(RigFile::reference),
                            RigClock.system(),
                            Platform::runLater,
                            this::heard);
                    connected.set(live);
                    return live.recording();
                },
                recording -> {
                    feed = connected.get();
                    show(recording);
                    heard();
                },
                why -> complain("The controller cannot be followed", why));
    }

    private void heard() {
        if (feed != null) {
            status.set("Live, read-only: " + feed.state());
            model.changed();
        }
    }

    /** A broker that needs a password is for the command line, which keeps it in a file. */
    void askForBroker() {
        var dialog = new TextInputDialog("mqtt://" + BrokerOptions.DEFAULT_ADDRESS);
        dress(
                dialog,
                "Follow the rig \"" + rig.orElseGet(RigFile::reference).rig().name() + "\", read-only");
        dialog.setContentText("Broker");
        dialog.showAndWait().ifPresent(url -> {
            try {
                follow(Broker.parse(url.strip(), Optional.empty(), Optional.empty()));
            } catch (IllegalArgumentException e) {
                complain("The controller cannot be followed", String.valueOf(e.getMessage()));
            }
        });
    }

    /** Gives each stimulus on the timeline its verdict. */
    void checkAll() {
        model.recording.get().ifPresent(recording -> {
            List<Stimulus> all = List.copyOf(recording.stimuli());
            model.chores.start(
                    "Checking " + Numbers.count(all.size(), "stimulus", "stimuli"),
                    progress -> {
                        var failed = new AtomicInteger();
                        inspectEach(all, progress, (stimulus, check) -> {
                            boolean passed = check.passed();
                            failed.addAndGet(passed ? 0 : 1);
                            Platform.runLater(() -> {
                                if (model.recording.get().equals(Optional.of(recording))) {
                                    model.passed.put(stimulus.number(), passed);
                                    model.changed();
                                }
                            });
                        });
                        return failed.get();
                    },
                    failed -> status.set(
                            failed == 0 ? "All " + all.size() + " passed" : failed + " of " + all.size() + " failed"),
                    why -> complain("The check did not finish", why));
        });
    }

    private static void inspectEach(
            List<Stimulus> all, DoubleConsumer progress, BiConsumer<Stimulus, StimulusCheck> results) {
        try (var inspector = new Inspector()) {
            for (int n = 0; n < all.size(); n++) {
                int done = n;
                results.accept(
                        all.get(n),
                        inspector
                                .inspect(
                                        all.get(n).details().episode(),
                                        share -> progress.accept((done + share) / all.size()))
                                .check());
            }
        }
    }

    void chooseReportFolder() {
        var chooser = new DirectoryChooser();
        chooser.setTitle("A folder for report.html, report.json and junit.xml");
        model.recording.get().map(_ -> chooser.showDialog(stage)).ifPresent(folder -> exportReport(folder.toPath()));
    }

    /** A journal's is that of {@code twin replay}. */
    void exportReport(Path folder) {
        model.recording.get().ifPresent(recording -> {
            List<Stimulus> all = List.copyOf(recording.stimuli());
            model.chores.start(
                    "Writing the report",
                    progress -> {
                        try (var report = new Report(
                                folder,
                                recording.name(),
                                Report.USUAL_PICTURES,
                                (share, _) -> progress.accept(share))) {
                            if (recording.isLive()) {
                                RigFile described = rig.orElseGet(RigFile::reference);
                                report.session(described, described);
                                inspectEach(all, progress, (stimulus, check) -> {
                                    Episode episode = stimulus.details().episode();
                                    report.played(
                                            episode.plan(), episode.outcome().orElseGet(Json::object));
                                    report.stimulus(check);
                                });
                            } else {
                                JournalReplay.run(recording.journal().orElseThrow(), rig, report);
                            }
                            return report.finish(false).verdict();
                        }
                    },
                    verdict -> status.set(verdict + ", in " + folder.resolve("report.html")),
                    why -> complain("The report was not written", why));
        });
    }

    void choosePictureFile(Node view, String name) {
        FileChooser chooser = chooser("Export as PNG", name + ".png");
        chooser.getExtensionFilters().add(new FileChooser.ExtensionFilter("PNG", "*.png"));
        Optional.ofNullable(chooser.showSaveDialog(stage)).ifPresent(file -> {
            try {
                exportPicture(view, file.toPath());
                status.set("Wrote " + file);
            } catch (Problem e) {
                complain("The picture was not written", String.valueOf(e.getMessage()));
            }
        });
    }

    static void exportPicture(Node view, Path file) {
        var settings = new SnapshotParameters();
        settings.setFill(Palette.PANEL);
        WritableImage shot = view.snapshot(settings, null);
        var image = new BufferedImage((int) shot.getWidth(), (int) shot.getHeight(), BufferedImage.TYPE_INT_RGB);
        shot.getPixelReader()
                .getPixels(
                        0,
                        0,
                        image.getWidth(),
                        image.getHeight(),
                        PixelFormat.getIntArgbInstance(),
                        ((DataBufferInt) image.getRaster().getDataBuffer()).getData(),
                        0,
                        image.getWidth());
        Outputs.write(file, Png.of(image), null);
    }

    void tell(Alert.AlertType type, String heading, String text) {
        var alert = new Alert(type, text);
        dress(alert, heading);
        alert.show();
    }

    private void complain(String heading, String why) {
        failures.accept(why);
        tell(Alert.AlertType.ERROR, heading, why);
    }

    private void dress(Dialog<?> dialog, String heading) {
        dialog.initOwner(stage);
        dialog.setTitle("holostim twin");
        dialog.setHeaderText(heading);
        dialog.getDialogPane().setMinHeight(Region.USE_PREF_SIZE);
        dialog.getDialogPane().setPrefWidth(560);
    }
}
