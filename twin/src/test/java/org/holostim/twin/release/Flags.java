package org.holostim.twin.release;

import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Reads what a command line offers to scripts: its commands, and their flags, arguments, choices and defaults. */
final class Flags {
    private Flags() {}

    static Promises of(Object command) {
        var promises = new Promises();
        CommandSpec root = new CommandLine(command).getCommandSpec();
        describe(root.name(), root, promises);
        return promises;
    }

    private static void describe(String subject, CommandSpec command, Promises promises) {
        promises.add(subject, "command");
        command.options().forEach(option -> {
            for (String name : option.names()) {
                describe(subject, name, option, promises);
            }
        });
        command.positionalParameters()
                .forEach(argument -> describe(subject, "argument " + argument.index(), argument, promises));
        command.subcommands()
                .forEach((name, child) -> describe(subject + " " + name, child.getCommandSpec(), promises));
    }

    private static void describe(String subject, String name, ArgSpec argument, Promises promises) {
        // A member of a group is required only when that group is used.
        boolean required = argument.required()
                && (argument.group() == null || argument.group().multiplicity().min() > 0);
        promises.add(subject, name, required ? List.of(Promises.DEMANDED) : List.of());
        promises.add(
                subject,
                name + (argument.arity().max() == 0 ? " takes no value" : " takes a value"),
                argument.isMultiValue() ? List.of("repeatable") : List.of());
        Object preset = argument.defaultValue() != null ? argument.defaultValue() : argument.initialValue();
        // An empty value only stands in until the user's comes.
        if (!required
                && preset != null
                && !preset.toString().isEmpty()
                && argument.arity().max() > 0) {
            promises.add(subject, name + " defaults to " + lower(preset));
        }
        if (argument.completionCandidates() != null) {
            argument.completionCandidates().forEach(choice -> promises.add(subject, name + " may be " + lower(choice)));
        }
    }

    private static String lower(Object value) {
        return value.toString().toLowerCase(Locale.ROOT);
    }
}
