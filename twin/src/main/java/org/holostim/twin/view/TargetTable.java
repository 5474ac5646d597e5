package org.holostim.twin.view;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import javafx.beans.property.ReadOnlyObjectWrapper;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;
import javafx.collections.transformation.SortedList;
import javafx.css.PseudoClass;
import javafx.scene.control.Label;
import javafx.scene.control.TableCell;
import javafx.scene.control.TableColumn;
import javafx.scene.control.TableView;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.TargetCheck;

/** Asked against delivered, worst first until a heading is clicked. */
final class TargetTable extends TableView<TargetCheck> {
    private static final PseudoClass FAILED = PseudoClass.getPseudoClass("failed");

    private final ObservableList<TargetCheck> worstFirst = FXCollections.observableArrayList();
    private boolean following;

    TargetTable(Model model) {
        setId("targets");
        setPlaceholder(new Label(""));
        setFixedCellSize(22);
        setColumnResizePolicy(CONSTRAINED_RESIZE_POLICY_ALL_COLUMNS);
        number("#", 34, 0, TargetCheck::index, "");
        column("Label", 78, target -> target.asked().label(), Words::line, "")
                .getStyleClass()
                .add("words");
        column(
                        "Result",
                        76,
                        target -> String.join(", ", target.faults()),
                        faults -> faults.isEmpty() ? "ok" : faults,
                        "any")
                .getStyleClass()
                .add("words");
        number("x µm", 54, 1, target -> target.asked().at().xUm(), "");
        number("y µm", 54, 1, target -> target.asked().at().yUm(), "");
        number("z µm", 54, 1, target -> target.asked().at().zUm(), "");
        number(
                "Δx µm",
                56,
                2,
                target -> target.deliveredAt().xUm() - target.asked().at().xUm(),
                "lateral");
        number(
                "Δy µm",
                56,
                2,
                target -> target.deliveredAt().yUm() - target.asked().at().yUm(),
                "lateral");
        number("Δz µm", 56, 2, TargetCheck::axialErrorUm, "axial");
        number("Asked mW", 76, 2, target -> target.asked().powerMw(), "");
        number("Delivered mW", 96, 2, TargetCheck::deliveredMw, "power");
        number("Δ %", 48, 1, TargetCheck::powerErrorPercent, "power");
        SortedList<TargetCheck> sorted = new SortedList<>(worstFirst);
        sorted.comparatorProperty().bind(comparatorProperty());
        setItems(sorted);

        model.shown.addListener((_, _, shown) -> quietly(() -> {
            worstFirst.setAll(shown.map(some -> some.check().worstFirst()).orElse(List.of()));
            scrollTo(0);
        }));
        model.picked.addListener((_, _, picked) -> picked.filter(
                        target -> !target.equals(getSelectionModel().getSelectedItem()))
                .ifPresent(target -> quietly(() -> {
                    getSelectionModel().select(target);
                    scrollTo(Math.max(0, getSelectionModel().getSelectedIndex() - 2));
                })));
        getSelectionModel().selectedItemProperty().addListener((_, _, target) -> {
            if (target != null && !following) {
                model.picked.set(Optional.of(target));
            }
        });
    }

    /** A change that comes from the model is no pick. */
    private void quietly(Runnable change) {
        following = true;
        change.run();
        following = false;
    }

    private void number(String title, double width, int decimals, ToDoubleFunction<TargetCheck> value, String fault) {
        column(title, width, value::applyAsDouble, number -> Numbers.fixed(number, decimals), fault);
    }

    /** Its cell is red where the target has this fault. */
    private <T> TableColumn<TargetCheck, T> column(
            String title, double width, Function<TargetCheck, T> value, Function<T, String> text, String fault) {
        var column = new TableColumn<TargetCheck, T>(title);
        column.setPrefWidth(width);
        column.setReorderable(false);
        column.setCellValueFactory(row -> new ReadOnlyObjectWrapper<>(value.apply(row.getValue())));
        column.setCellFactory(_ -> new TableCell<>() {
            @Override
            protected void updateItem(T item, boolean empty) {
                super.updateItem(item, empty);
                TargetCheck target =
                        empty || getIndex() < 0 || getIndex() >= getItems().size()
                                ? null
                                : getItems().get(getIndex());
                setText(target == null ? "" : text.apply(item));
                pseudoClassStateChanged(
                        FAILED,
                        target != null
                                && (fault.equals("any")
                                        ? !target.passed()
                                        : target.faults().contains(fault)));
            }

            @Override
            protected boolean isItemChanged(T before, T after) {
                return true;
            }
        });
        getColumns().add(column);
        return column;
    }
}
