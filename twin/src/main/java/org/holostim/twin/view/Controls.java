package org.holostim.twin.view;

import javafx.scene.Node;
import javafx.scene.control.Button;
import javafx.scene.control.Label;
import javafx.scene.control.Tooltip;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Priority;
import javafx.scene.layout.Region;
import javafx.scene.shape.SVGPath;

/** The few kinds of control, made alike. None takes the keyboard's focus, so the keys always reach the window. */
final class Controls {
    private Controls() {}

    static Button button(String id, String text, String tip, Runnable action) {
        var button = new Button(text);
        button.setId(id);
        button.setTooltip(new Tooltip(tip));
        button.setAccessibleText(tip);
        button.setFocusTraversable(false);
        button.setMinWidth(Region.USE_PREF_SIZE);
        button.setOnAction(_ -> action.run());
        return button;
    }

    /** With an SVG path on it, since a font may lack the sign. */
    static Button icon(String id, String path, String tip, Runnable action) {
        var shape = new SVGPath();
        shape.setContent(path);
        shape.setFill(Palette.TEXT);
        Button button = button(id, "", tip, action);
        button.setGraphic(shape);
        button.setMinWidth(32);
        return button;
    }

    static Label muted(String text) {
        var label = new Label(text);
        label.getStyleClass().add("muted");
        return label;
    }

    static Region gap() {
        var gap = new Region();
        HBox.setHgrow(gap, Priority.ALWAYS);
        return gap;
    }

    static HBox row(String style, Node... items) {
        var row = new HBox(items);
        row.getStyleClass().addAll("row", style);
        return row;
    }

    /** The head of a panel. */
    static HBox bar(String title, Node... items) {
        var heading = new Label(title);
        heading.getStyleClass().add("heading");
        heading.setMinWidth(Region.USE_PREF_SIZE);
        HBox bar = row("panel-bar", items);
        bar.getChildren().addFirst(heading);
        return bar;
    }
}
