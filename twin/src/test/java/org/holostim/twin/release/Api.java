package org.holostim.twin.release;

import static java.lang.reflect.AccessFlag.ABSTRACT;
import static java.lang.reflect.AccessFlag.ENUM;
import static java.lang.reflect.AccessFlag.FINAL;
import static java.lang.reflect.AccessFlag.INTERFACE;
import static java.lang.reflect.AccessFlag.PROTECTED;
import static java.lang.reflect.AccessFlag.PUBLIC;
import static java.lang.reflect.AccessFlag.STATIC;
import static java.lang.reflect.AccessFlag.SYNTHETIC;
import static java.lang.reflect.AccessFlag.VARARGS;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassSignature;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Signature.ClassTypeSig;
import java.lang.classfile.attribute.InnerClassInfo;
import java.lang.classfile.attribute.RecordComponentInfo;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.reflect.AccessFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads what compiled classes offer to other programs. It loads none of them, so it needs no native library or SDK. */
final class Api {
    /** What these give follows from a type's kind. */
    private static final Set<String> IMPLIED_SUPERTYPES =
            Set.of("java/lang/Object", "java/lang/Record", "java/lang/Enum");

    /** Every object has these, whether or not its class overrides them. */
    private static final Set<String> UNIVERSAL_METHODS =
            Set.of("toString()Ljava/lang/String;", "hashCode()I", "equals(Ljava/lang/Object;)Z");

    private final Map<String, ClassModel> own = new HashMap<>();
    private final Promises promises = new Promises();

    private Api() {}

    /** Types in packages named {@code internal} are not offered, and are left out. */
    static Promises of(List<Path> classFolders) throws IOException {
        var api = new Api();
        for (Path folder : classFolders) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file :
                        files.filter(f -> f.toString().endsWith(".class")).toList()) {
                    ClassModel type = ClassFile.of().parse(file);
                    api.own.put(type.thisClass().asInternalName(), type);
                }
            }
        }
        api.own.values().stream().filter(api::isOffered).forEach(api::describe);
        return api.promises;
    }

    /** The public top-level types that are neither released nor meant for users. */
    static List<String> strays(Promises today, Promises released, Collection<String> meantForUsers) {
        return today.subjects().stream()
                .filter(type -> !type.contains("$") && !released.subjects().contains(type))
                .filter(type -> !meantForUsers.contains(type))
                .toList();
    }

    private boolean isOffered(ClassModel type) {
        return isVisible(flags(type))
                && !type.thisClass().asInternalName().contains("/internal/")
                && nesting(type)
                        .map(nested -> nested.outerClass()
                                .filter(outer -> isOffered(find(outer.asInternalName())))
                                .isPresent())
                        .orElse(true);
    }

    private void describe(ClassModel type) {
        String subject = type.thisClass().asInternalName().replace('/', '.');
        Set<AccessFlag> flags = flags(type);
        boolean sealed = type.findAttribute(Attributes.permittedSubclasses()).isPresent();
        boolean constructible = type.methods().stream()
                .anyMatch(method ->
                        isConstructor(method) && isVisible(method.flags().flags()));
        boolean extensible = !sealed && !flags.contains(FINAL) && (constructible || flags.contains(INTERFACE));
        promises.add(
                subject,
                kind(type) + Spelling.typeParameters(signature(type).typeParameters()),
                those(Map.of(
                        "public",
                        flags.contains(PUBLIC),
                        "extensible",
                        extensible,
                        "instantiable",
                        constructible && !flags.contains(ABSTRACT),
                        // Users' switches count on it.
                        "sealed",
                        sealed && !flags.contains(ENUM))));

        List<RecordComponentInfo> components = type.findAttribute(Attributes.record()).stream()
                .flatMap(attribute -> attribute.components().stream())
                .toList();
        for (int i = 0; i < components.size(); i++) {
            promises.add(subject, "component " + i + " " + components.get(i).name());
        }

        List<ClassModel> lineage = lineage(type);
        lineage.stream()
                .flatMap(Api::supertypes)
                .filter(parent -> !isOwn(find(parent)) || isOffered(find(parent)))
                .forEach(parent -> promises.add(subject, "is a " + Spelling.type(parent)));
        // The nearest declaration comes last, and so replaces any that it hides.
        lineage.reversed().stream()
                .filter(this::isOwn)
                .flatMap(owner -> owner.fields().stream())
                .forEach(field -> describe(subject, field));
        methods(lineage).forEach(method -> describe(subject, method, extensible));
    }

    private void describe(String subject, FieldModel field) {
        Set<AccessFlag> flags = field.flags().flags();
        if (flags.contains(ENUM)) {
            promises.add(subject, "constant " + field.fieldName());
        } else if (isVisible(flags)) {
            promises.add(
                    subject,
                    Spelling.field(field),
                    those(Map.of("public", flags.contains(PUBLIC), "writable", !flags.contains(FINAL))));
        }
    }

    /** An abstract method that users cannot see still stops them from extending its class. */
    private void describe(String subject, MethodModel method, boolean ofExtensibleType) {
        Set<AccessFlag> flags = method.flags().flags();
        boolean demanded = ofExtensibleType && flags.contains(ABSTRACT);
        boolean overridable =
                ofExtensibleType && !isConstructor(method) && !flags.contains(FINAL) && !flags.contains(STATIC);
        if (demanded || (isVisible(flags) && isOwn(method.parent().orElseThrow()))) {
            promises.add(
                    subject,
                    Spelling.method(method),
                    those(Map.of(
                            "public",
                            flags.contains(PUBLIC),
                            "variadic",
                            flags.contains(VARARGS),
                            "overridable",
                            overridable,
                            Promises.DEMANDED,
                            demanded)));
        }
    }

    /** Inherited methods count as the type's own, so one may move up, even into a class that is not offered. */
    private static List<MethodModel> methods(List<ClassModel> lineage) {
        List<MethodModel> methods = new ArrayList<>();
        Set<String> declared = new HashSet<>(UNIVERSAL_METHODS);
        Set<String> bridged = new HashSet<>();
        for (ClassModel owner : lineage) {
            for (MethodModel method : owner.methods()) {
                String key = method.methodName().stringValue() + method.methodType();
                boolean passedOn = !isConstructor(method)
                        && !(method.flags().has(STATIC) && owner.flags().has(INTERFACE));
                boolean metByBridge = method.flags().has(ABSTRACT) && bridged.contains(key);
                if (method.flags().has(SYNTHETIC)) {
                    bridged.add(key);
                } else if ((passedOn || owner.equals(lineage.getFirst())) && !metByBridge && declared.add(key)) {
                    methods.add(method);
                }
            }
        }
        return methods;
    }

    /** The type and its supertypes, nearest first and classes before interfaces, as the JVM looks for a method. */
    private List<ClassModel> lineage(ClassModel type) {
        List<ClassModel> lineage = new ArrayList<>(List.of(type));
        for (int i = 0; i < lineage.size(); i++) {
            supertypes(lineage.get(i)).map(this::find).forEach(lineage::add);
        }
        lineage.sort(Comparator.comparing(member -> member.flags().has(INTERFACE)));
        return lineage;
    }

    private static Stream<ClassTypeSig> supertypes(ClassModel type) {
        ClassSignature signature = signature(type);
        return Stream.concat(Stream.of(signature.superclassSignature()), signature.superinterfaceSignatures().stream())
                .filter(parent -> !IMPLIED_SUPERTYPES.contains(parent.className()));
    }

    private static ClassSignature signature(ClassModel type) {
        return type.findAttribute(Attributes.signature())
                .map(SignatureAttribute::asClassSignature)
                .orElseGet(() -> ClassSignature.of(
                        ClassTypeSig.of(type.superclass().orElseThrow().asSymbol()),
                        type.interfaces().stream()
                                .map(parent -> ClassTypeSig.of(parent.asSymbol()))
                                .toArray(ClassTypeSig[]::new)));
    }

    private ClassModel find(ClassTypeSig type) {
        String descriptor = type.classDesc().descriptorString();
        return find(descriptor.substring(1, descriptor.length() - 1));
    }

    private ClassModel find(String internalName) {
        if (own.containsKey(internalName)) {
            return own.get(internalName);
        }
        try (InputStream bytes = ClassLoader.getSystemResourceAsStream(internalName + ".class")) {
            return ClassFile.of()
                    .parse(Objects.requireNonNull(bytes, internalName).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isOwn(ClassModel type) {
        return own.containsKey(type.thisClass().asInternalName());
    }

    private static String kind(ClassModel type) {
        Set<AccessFlag> flags = flags(type);
        if (flags.contains(INTERFACE)) {
            return "interface";
        } else if (flags.contains(ENUM)) {
            return "enum";
        } else if (type.findAttribute(Attributes.record()).isPresent()) {
            return "record";
        }
        return nesting(type).isPresent() && !flags.contains(STATIC) ? "inner class" : "class";
    }

    /** A nested type's own flags do not say whether it is protected, private or static. */
    private static Set<AccessFlag> flags(ClassModel type) {
        return nesting(type).map(InnerClassInfo::flags).orElseGet(type.flags()::flags);
    }

    private static Optional<InnerClassInfo> nesting(ClassModel type) {
        return type.findAttribute(Attributes.innerClasses()).stream()
                .flatMap(attribute -> attribute.classes().stream())
                .filter(nested -> nested.innerClass().equals(type.thisClass()))
                .findFirst();
    }

    private static boolean isVisible(Set<AccessFlag> flags) {
        return (flags.contains(PUBLIC) || flags.contains(PROTECTED)) && !flags.contains(SYNTHETIC);
    }

    private static boolean isConstructor(MethodModel method) {
        return method.methodName().equalsString("<init>");
    }

    private static List<String> those(Map<String, Boolean> traits) {
        return traits.keySet().stream().filter(traits::get).toList();
    }
}
