package org.holostim.twin.view;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import javafx.animation.AnimationTimer;
import javafx.application.Platform;
import javafx.geometry.Orientation;
import javafx.scene.Node;
import javafx.scene.Scene;
import javafx.scene.control.Button;
import javafx.scene.control.Control;
import javafx.scene.control.Label;
import javafx.scene.control.MenuButton;
import javafx.scene.control.MenuItem;
import javafx.scene.control.ProgressBar;
import javafx.scene.control.SeparatorMenuItem;
import javafx.scene.control.SplitPane;
import javafx.scene.input.KeyEvent;
import javafx.scene.input.TransferMode;
import javafx.scene.layout.BorderPane;
import javafx.scene.layout.HBox;
import javafx.scene.layout.StackPane;
import javafx.scene.layout.VBox;
import javafx.stage.Stage;
import org.holostim.controller.files.RigFile;
import org.holostim.twin.session.Recording;

/** Puts the views together. */
final class MainWindow implements AutoCloseable {
    /** Work that ends sooner gets no progress bar, which would only flicker. */
    private static final long PATIENCE_NANOS = 400_000_000;

    final Model model = new Model();
    final Stage stage = new Stage();
    final Chores chores;
    final Slices slices = new Slices(model);
    final SampleView sample = new SampleView(model);
    final DeviceTabs devices = new DeviceTabs(model);
    final TargetTable table = new TargetTable(model);
    final Transport transport = new Transport(model);
    final BorderPane root = new BorderPane();
    private final Keys keys;
    private final Label doing = Controls.muted("");
    private final ProgressBar progress = new ProgressBar();
    private final HBox busy = Controls.row(
            "busy", doing, progress, Controls.button("cancel", "Cancel", "Give this up (Esc)", model::cancel));
    private long idleNanos;

    private final AnimationTimer frames = new AnimationTimer() {
        @Override
        public void handle(long nowNanos) {
            transport.tick(nowNanos);
            showProgress(nowNanos);
        }
    };

    MainWindow(Optional<RigFile> rig, int width, int height, Consumer<String> failures) {
        chores = new Chores(model, stage, rig, failures);
        keys = new Keys(
                model, chores, transport, slices, sample, devices, () -> chores.choosePictureFile(root, "window"));
        root.setTop(new VBox(toolbar(), new Headline(model)));
        root.setCenter(views());
        root.setBottom(transport);
        var scene = new Scene(root, width, height);
        scene.getStylesheets()
                .add(requireNonNull(MainWindow.class.getResource("viewer.css")).toExternalForm());
        scene.addEventFilter(KeyEvent.KEY_PRESSED, keys::pressed);
        scene.setOnDragOver(drag -> drag.acceptTransferModes(
                drag.getDragboard().hasFiles() ? TransferMode.COPY_OR_MOVE : TransferMode.NONE));
        scene.setOnDragDropped(drop -> {
            List<File> files =
                    drop.getDragboard().hasFiles() ? drop.getDragboard().getFiles() : List.of();
            files.stream().findFirst().ifPresent(chores::openChosen);
            drop.setDropCompleted(!files.isEmpty());
        });
        stage.setScene(scene);
        stage.setTitle("holostim twin");
        stage.setMinWidth(Math.min(width, 1000));
        stage.setMinHeight(Math.min(height, 620));
        stage.show();
        table.requestFocus();
        frames.start();
    }

    private Node toolbar() {
        var export = new MenuButton("Export");
        export.setId("export");
        export.setFocusTraversable(false);
        List<Map.Entry<String, Node>> views = List.of(
                Map.entry("Window", root),
                Map.entry("Sample", sample),
                Map.entry("Slices", slices),
                Map.entry("Table", table),
                Map.entry("Devices", devices),
                Map.entry("Timeline", transport.timeline));
        views.forEach(view -> export.getItems()
                .add(item(
                        view.getKey() + " as PNG…",
                        () -> chores.choosePictureFile(
                                view.getValue(), view.getKey().toLowerCase(Locale.ROOT)))));
        export.getItems().addAll(new SeparatorMenuItem(), item("Report…", chores::chooseReportFolder));
        Button check = Controls.button(
                "check-all",
                "Check all",
                "Replay every stimulus, and mark the failures on the timeline",
                chores::checkAll);
        for (Control needsSource : List.of(export, check)) {
            needsSource.disableProperty().bind(model.recording.map(Optional::isEmpty));
        }
        var name = new Label();
        name.getStyleClass().add("heading");
        name.textProperty()
                .bind(model.recording.map(
                        open -> Words.line(open.map(Recording::name).orElse(""))));
        Label status = Controls.muted("");
        status.setId("status");
        status.textProperty().bind(chores.status);
        busy.setVisible(false);
        busy.managedProperty().bind(busy.visibleProperty());
        return Controls.row(
                "toolbar",
                Controls.button("open", "Open…", "Open a journal or a script (Ctrl+O)", chores::choose),
                Controls.button(
                        "follow", "Follow live…", "Watch a running controller, read-only", chores::askForBroker),
                check,
                export,
                name,
                status,
                Controls.gap(),
                busy,
                Controls.button("help", "Keys", "The keyboard's shortcuts (F1)", () -> keys.showHelp(chores)));
    }

    private static MenuItem item(String text, Runnable action) {
        var item = new MenuItem(text);
        item.setOnAction(_ -> action.run());
        return item;
    }

    private Node views() {
        var space = new BorderPane(sample);
        space.setTop(Controls.bar(
                "Sample",
                Controls.gap(),
                Controls.button("look-3d", "3D", "From above and aside; drag to turn it", () -> sample.look(28, 24)),
                Controls.button("look-xy", "xy", "Projected along z", () -> sample.look(0, 90)),
                Controls.button("look-xz", "xz", "Projected along y", () -> sample.look(0, 0)),
                Controls.button("look-yz", "yz", "Projected along x", () -> sample.look(-90, 0))));
        var rows = split(0.585, split(0.35, space, slices), split(0.56, table, devices));
        rows.setOrientation(Orientation.VERTICAL);
        Label hint = Controls.muted("Drop a journal or a script here, or open one");
        hint.setId("hint");
        hint.setMaxSize(Double.MAX_VALUE, Double.MAX_VALUE);
        hint.visibleProperty().bind(model.recording.map(Optional::isEmpty));
        return new StackPane(rows, hint);
    }

    private static SplitPane split(double share, Node first, Node second) {
        var pane = new SplitPane(first, second);
        pane.setDividerPositions(share);
        return pane;
    }

    private void showProgress(long nowNanos) {
        Lane lane = model.chores.isBusy() ? model.chores : model.physics;
        idleNanos = !lane.isBusy() || (model.playing.get() && !model.chores.isBusy()) ? nowNanos : idleNanos;
        busy.setVisible(nowNanos - idleNanos > PATIENCE_NANOS);
        if (busy.isVisible()) {
            doing.setText(Words.line(lane.what()));
            progress.setProgress(lane.share());
        }
    }

    /** Whether all that was asked for has been worked out. The next frame draws it. */
    boolean isSettled() {
        return !model.isBusy() && !slices.isStale();
    }

    /** Runs an action on JavaFX's thread, once that is so and has been drawn. */
    void whenSettled(Runnable action) {
        new AnimationTimer() {
            private boolean settled;

            @Override
            public void handle(long nowNanos) {
                if (settled && isSettled()) {
                    stop();
                    Platform.runLater(action);
                }
                settled = isSettled();
            }
        }.start();
    }

    @Override
    public void close() {
        frames.stop();
        model.close();
    }
}
