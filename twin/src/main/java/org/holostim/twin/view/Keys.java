package org.holostim.twin.view;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javafx.scene.control.Alert;
import javafx.scene.input.KeyCode;
import javafx.scene.input.KeyEvent;

/** The keyboard. Up and down are left to the table. */
final class Keys {
    private record Binding(String keys, String words, Predicate<KeyEvent> matches, Consumer<KeyEvent> action) {}

    private final List<Binding> bindings = new ArrayList<>();

    Keys(
            Model model,
            Chores chores,
            Transport transport,
            Slices slices,
            SampleView sample,
            DeviceTabs devices,
            Runnable exportWindow) {
        shortcut(KeyCode.O, "Open", chores::choose);
        shortcut(KeyCode.S, "Export the window as PNG", exportWindow);
        shortcut(KeyCode.R, "Export the report", chores::chooseReportFolder);
        plain("Space", "Play or pause", _ -> transport.toggle(), KeyCode.SPACE);
        plain(
                "← →",
                "Step; with Shift, scrub",
                key -> {
                    int way = key.getCode() == KeyCode.LEFT ? -1 : 1;
                    if (key.isShiftDown()) {
                        transport.scrub(0.02 * way);
                    } else {
                        model.step(way);
                    }
                },
                KeyCode.LEFT,
                KeyCode.RIGHT);
        plain(
                "Home, End",
                "The first or the last stimulus",
                key -> model.goTo(key.getCode() == KeyCode.HOME ? 1 : Integer.MAX_VALUE),
                KeyCode.HOME,
                KeyCode.END);
        plain(
                "N",
                "The next problem; with Shift, the one before",
                key -> model.toProblem(!key.isShiftDown()),
                KeyCode.N);
        plain(
                "I, O",
                "Zoom the timeline in or out",
                key -> transport.timeline.zoom(key.getCode() == KeyCode.I ? 0.5 : 2, model.playheadNanos.get()),
                KeyCode.I,
                KeyCode.O);
        plain(
                "Page Up, Down",
                "Move the level slice",
                key -> slices.moveDepth(key.getCode() == KeyCode.PAGE_UP ? -1 : 1),
                KeyCode.PAGE_UP,
                KeyCode.PAGE_DOWN);
        plain("L", "Linear or logarithmic colours", _ -> slices.logarithmic.set(!slices.logarithmic.get()), KeyCode.L);
        plain("C", "A close-up of the picked target", _ -> slices.closeUp(), KeyCode.C);
        plain("F", "Fit all targets", _ -> slices.fit(), KeyCode.F);
        plain(
                "A, D",
                "Turn the sample",
                key -> sample.turn(key.getCode() == KeyCode.A ? 10 : -10, 0),
                KeyCode.A,
                KeyCode.D);
        plain("W, S", "Tilt it", key -> sample.turn(0, key.getCode() == KeyCode.W ? -10 : 10), KeyCode.W, KeyCode.S);
        plain(
                "1 to 6",
                "The devices' pages",
                key -> devices.getSelectionModel().select(key.getCode().getCode() - KeyCode.DIGIT1.getCode()),
                KeyCode.DIGIT1,
                KeyCode.DIGIT2,
                KeyCode.DIGIT3,
                KeyCode.DIGIT4,
                KeyCode.DIGIT5,
                KeyCode.DIGIT6);
        plain("Esc", "Cancel", _ -> model.cancel(), KeyCode.ESCAPE);
        plain("Enter", "Replay this stimulus again", _ -> model.again(), KeyCode.ENTER);
        plain("F1", "These keys", _ -> showHelp(chores), KeyCode.F1);
    }

    void showHelp(Chores chores) {
        chores.tell(
                Alert.AlertType.INFORMATION,
                "Keys",
                bindings.stream()
                        .map(binding -> binding.keys() + ":  " + binding.words())
                        .collect(Collectors.joining(
                                "\n",
                                "↑ ↓:  Pick a target\n",
                                "\n\nDrag to turn the sample, pan a slice or scrub. Scroll to zoom.")));
    }

    private void shortcut(KeyCode code, String words, Runnable action) {
        bindings.add(new Binding(
                "Ctrl+" + code.getName(),
                words,
                key -> key.isShortcutDown() && key.getCode() == code,
                _ -> action.run()));
    }

    private void plain(String keys, String words, Consumer<KeyEvent> action, KeyCode... codes) {
        bindings.add(new Binding(
                keys,
                words,
                key -> !key.isShortcutDown()
                        && !key.isAltDown()
                        && List.of(codes).contains(key.getCode()),
                action));
    }

    void pressed(KeyEvent key) {
        bindings.stream()
                .filter(binding -> binding.matches().test(key))
                .findFirst()
                .ifPresent(binding -> {
                    key.consume();
                    binding.action().accept(key);
                });
    }
}
