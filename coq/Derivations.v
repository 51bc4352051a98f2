(** * Replaying a derivation

    A certificate has one step for each that the kernel took. The tactics here
    do what the kernel does in passing: they infer decorations, and see terms
    up to the category laws. *)

From Coq Require Import FunctionalExtensionality.
From ImpExc Require Export RulesExceptions Retyping.
Import Term Equations.

(** ** The category laws *)

(** The atoms of [t], one by one, after [k]. *)
Fixpoint onto {X Y} (t : term X Y) : forall W, term W X -> term W Y :=
  match t with
  | id => fun _ k => k
  | compose g f => fun _ k => onto g _ (onto f _ k)
  | pair f g => fun _ => compose (pair (onto f _ id) (onto g _ id))
  | copair f g => fun _ => compose (copair (onto f _ id) (onto g _ id))
  | down f => fun _ => compose (down (onto f _ id))
  | loop b c => fun _ => compose (loop (onto b _ id) (onto c _ id))
  | atom => fun _ => compose atom
  end.

Definition flat {X Y} (t : term X Y) : term X Y := onto t X id.

Lemma id_first {X Y} (t : term X Y) : denote (t ∘ id) = denote t.
Proof. extensionality a. extensionality w. exact (andthen_ends _ _ _). Qed.

Lemma denote_onto {X Y} (t : term X Y) : forall W k, denote (onto t W k) = denote (t ∘ k).
Proof.
  induction t; intros W k; try reflexivity; cbn [onto].
  - extensionality a. extensionality w. symmetry. apply andthen_id.
  - rewrite IHt1. cbn [denote]. rewrite IHt2. extensionality a. extensionality w. apply andthen_assoc.
  - cbn [denote]. now rewrite IHt1, IHt2, !id_first.
  - cbn [denote]. now rewrite IHt1, IHt2, !id_first.
  - cbn [denote]. now rewrite IHt, !id_first.
  - cbn [denote]. now rewrite IHt1, IHt2, !id_first.
Qed.

Theorem category_laws {X Y} (f g : term X Y) : flat f = flat g -> denote f = denote g.
Proof. intros E%(f_equal denote). unfold flat in E. now rewrite !denote_onto, !id_first in E. Qed.

(** An equation, as its next use needs it. *)
Lemma restate {from to X Y} {f g f' g' : term X Y} :
  equation from f g -> flat f = flat f' -> flat g = flat g' -> permitted from to f' g' -> equation to f' g'.
Proof. intros E F%category_laws G%category_laws. apply weaken_or_strengthen. unfold equation. now rewrite <- F, <- G. Qed.

(** ** Side conditions *)

Lemma escapes_owned {X} (e : exception X) : faithful e -> escapes (tag e) (owns e) nothing.
Proof. intros F a w x s [[v ->]|]%escapes_tag; [left | now right]. unfold owns. now rewrite (unwrap_wrap e F). Qed.

(** Split the decoration of each binder into its conditions. *)
Ltac unpack :=
  repeat match goal with
  | H : decorated _ _ _ |- _ => unfold decorated in H; cbn [skipn app] in H
  | H : meets _ _ |- _ => unfold meets in H
  | H : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in H as [? H]
  | H : obeys ?c (denote ?f) |- _ => change (is c f) in H
  end.

(** The proof [H] is a chain of conjunctions along the list [all]. These find
    the part that is about [name], and the part that relates two names. *)
Ltac entry name all H next :=
  lazymatch all with _ name :: _ => constr:(proj1 H) | _ :: ?rest => let K := next H in entry name rest K next end.

Ltac own_entry name all H := entry name all H ltac:(fun H => constr:(proj2 (proj2 H))).

Ltac shared_entry a b all H :=
  let later name rest := entry name rest (proj1 (proj2 H)) ltac:(fun H => constr:(proj2 H)) in
  lazymatch all with
  | _ a :: ?rest => later b rest
  | _ b :: ?rest => later a rest
  | _ :: ?rest => shared_entry a b rest (proj2 (proj2 H))
  end.

(** The latest hypothesis about locations, or exceptions, has all that are in use. *)
Ltac names :=
  lazymatch goal with
  | |- lawful (the_location ?t ?a) => exact (the_location_lawful t a)
  | |- faithful (the_exception ?t ?a) => exact (the_exception_faithful t a)
  | |- apart (the_location ?t ?a) (the_location ?u ?b) => exact (the_locations_apart t u a b eq_refl)
  | |- disjoint (the_exception ?t ?a) (the_exception ?u ?b) => exact (the_exceptions_disjoint t u a b eq_refl)
  | H : separate ?all |- separate ?all => exact H
  | H : distinct ?all |- distinct ?all => exact H
  | H : separate ?all |- lawful ?x => let K := own_entry x all H in exact K
  | H : distinct ?all |- faithful ?e => let K := own_entry e all H in exact K
  | H : separate ?all |- apart ?x ?y => let K := shared_entry x y all H in
      lazymatch type of K with apart x _ => exact K | _ => exact (apart_sym _ _ K) end
  | H : distinct ?all |- disjoint ?e ?r => let K := shared_entry e r all H in
      lazymatch type of K with disjoint e _ => exact K | _ => exact (disjoint_sym _ _ K) end
  end.

(** [H] says where an exception is raised, and each way out from there catches it. *)
Ltac one_case_is H := lazymatch goal with |- _ \/ _ => (left + right); one_case_is H | |- owns _ _ => exact H end.

Ltac is_caught H :=
  lazymatch type of H with
  | nothing _ => destruct H
  | _ \/ _ => destruct H as [H | H]; is_caught H
  | _ /\ _ => destruct H as [H ?]; is_caught H
  | _ => match goal with N : ~ _ |- _ => apply N; one_case_is H end
  end.

(** The inference of [Decorations], on a term with binders in it. *)
Ltac infer :=
  lazymatch goal with
  | |- is _ (compose _ _) => apply is_compose; infer
  | |- is _ (pair _ _) => apply is_pair; infer
  | |- is _ (copair _ _) => apply is_copair; infer
  | |- is _ (loop _ _) => apply is_loop; [discriminate | infer ..]
  | |- is NoCatcher (down _) => apply is_down; left; reflexivity
  | |- is ExceptionFree (down _) =>
      eapply down_free; [escaping | let H := fresh in intros ? H; cbv beta in H; is_caught H]
  | |- is _ (down _) => apply is_down; right; infer
  | |- is _ id => apply is_id
  | |- is _ (lookup _) => apply is_lookup; discriminate
  | |- is _ (update _) => apply is_update; discriminate
  | |- is _ (tag _) => apply is_tag; discriminate
  | |- is _ (untag _) => apply is_untag; discriminate
  | |- is _ choose => first [apply (is_choose _ 0) | apply (is_choose _ (truth true))]; discriminate
  | H : is ?c ?f |- is ?c ?f => exact H
  | |- is ?c _ => exact (obeys_mapping c _)
  end
with escaping :=
  lazymatch goal with
  | |- escapes (compose _ _) _ _ => eapply escapes_compose; escaping
  | |- escapes (pair _ _) _ _ => eapply escapes_pair; escaping
  | |- escapes (copair _ _) _ _ => eapply escapes_copair; escaping
  | |- escapes (loop _ _) _ _ => eapply escapes_loop; escaping
  | |- escapes (down _) _ _ => eapply escapes_down; escaping
  | |- escapes (tag _) _ _ => apply escapes_owned; names
  | |- escapes (untag _) _ _ => apply escapes_untag
  | |- _ => apply escapes_free; infer
  end.

Ltac unwritten :=
  lazymatch goal with
  | |- keeps _ (compose _ _) => apply keeps_compose; unwritten
  | |- keeps _ (pair _ _) => apply keeps_pair; unwritten
  | |- keeps _ (copair _ _) => apply keeps_copair; unwritten
  | |- keeps _ (loop _ _) => apply keeps_loop; unwritten
  | |- keeps _ (down _) => apply keeps_down; unwritten
  | |- keeps _ (update _) => apply keeps_update; names
  | |- _ => apply keeps_accessor; infer
  end.

Ltac uncaught :=
  lazymatch goal with
  | |- passes _ (compose _ _) => apply passes_compose; uncaught
  | |- passes _ (copair _ _) => apply passes_copair; uncaught
  | |- passes _ (untag _) => apply passes_untag; names
  | |- _ => apply passes_propagator; infer
  end.

Ltac side :=
  lazymatch goal with
  | |- True => exact I
  | |- _ /\ _ => split; side
  | |- flat _ = flat _ => reflexivity
  | |- is _ _ => infer
  | |- keeps _ _ => unwritten
  | |- passes _ _ => uncaught
  | |- Forall _ [] => apply Forall_nil
  | |- Forall _ _ => apply Forall_cons; cbv beta iota; side
  | H : agree_on ?x ?f ?g |- agree_on ?x ?f ?g => exact H
  | H : agree_after ?s ?e ?f ?g |- agree_after ?s ?e ?f ?g => exact H
  | |- inert _ => repeat first [apply inert_product | apply inert_sum]; reflexivity
  | |- _ =>
      first [ names
            | progress cbv beta iota delta [permitted weak_for_state weak_for_exceptions andb negb
                                            separate apart_from distinct disjoint_from]; side ]
  end.

(** ** Steps *)

(** The goal is what [p] proves, up to the category laws and idle weakness. The holes of [p] are side conditions. *)
Tactic Notation "step" uconstr(p) := refine (restate p _ _ _); side.

(** A name that the derivation uses, and its statement does not. *)
Tactic Notation "choose_name" ident(x) constr(new) := destruct new as [x ?]; [side|].

Ltac running :=
  lazymatch goal with
  | |- computes (compose _ _) _ => eapply computes_compose; running
  | |- computes (pair _ _) _ => eapply computes_pair; running
  | |- computes (copair _ _) _ => eapply computes_copair; running
  | |- computes id _ => exact denote_id
  | |- _ => unfold computes, applying, attempting, const, pure; cbn [denote]; reflexivity
  end.

Ltac evaluation :=
  eapply rule_eval; [running | running | first [intros [[]|[]] | intros []]; vm_compute; reflexivity].
