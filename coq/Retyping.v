(** * The types between atoms do not matter

    A written term can leave them open, so the kernel does not compare them.
    Two terms that differ only there are both images of a third, which has
    [void] wherever their types differ. *)

From Coq Require Import FunctionalExtensionality.
From ImpExc Require Export RulesNamed.
Import Term Equations.

(** The maps from the types of that third term. *)
Definition kept X (v : X) : X := v.
Definition absent X (v : void) : X := match v with end.
Definition in_product {M N A B} (i : M -> A) (j : N -> B) (v : M * N) : A * B := (i (fst v), j (snd v)).
Definition in_sum {M N A B} (i : M -> A) (j : N -> B) (v : M + N) : A + B :=
  match v with Datatypes.inl a => Datatypes.inl (i a) | Datatypes.inr b => Datatypes.inr (j b) end.

Definition inert {X} (i : X -> X) : Prop := i = fun v => v.

Lemma inert_product {A B} (i : A -> A) (j : B -> B) : inert i -> inert j -> inert (in_product i j).
Proof. unfold inert. intros -> ->. extensionality v. now destruct v. Qed.

Lemma inert_sum {A B} (i : A -> A) (j : B -> B) : inert i -> inert j -> inert (in_sum i j).
Proof. unfold inert. intros -> ->. extensionality v. now destruct v. Qed.

Definition carried {M X} (i : M -> X) (a : flow M) : flow X :=
  match a with Ordinary v => Ordinary (i v) | Exceptional x => Exceptional x end.

(** [f] after [i] is [j] after [m]. *)
Definition image {M N X Y} (m : term M N) (f : term X Y) (i : M -> X) (j : N -> Y) : Prop :=
  forall a w, denote f (carried i a) w = andthen (denote m a w) (mapping j).

Lemma andthen_mapping {M X Y} first (i : M -> X) (next : arrow X Y) :
  andthen (andthen first (mapping i)) next = andthen first (fun a => next (carried i a)).
Proof. rewrite andthen_assoc. apply andthen_ext. intros [] w _; exact (andthen_ends _ _ _). Qed.

Lemma image_inert {X Y} (m f : term X Y) i j : inert i -> inert j -> image m f i j <-> denote f = denote m.
Proof.
  intros -> ->. unfold image. rewrite <- denote_id. split.
  - intros H. extensionality a. extensionality w. rewrite <- (andthen_id (denote m a w)), <- H. now destruct a.
  - intros -> a w. cbn. rewrite andthen_id. now destruct a.
Qed.

Lemma image_same {X Y} (f : term X Y) i j : inert i -> inert j -> image f f i j.
Proof. intros I J. now apply image_inert. Qed.

Section Images.
  Context {M N K A B Y : Type}.

  Local Ltac pointwise := intros [] w; cbn; now rewrite andthen_ends.

  Lemma image_id (i : M -> A) : image id id i i. Proof. pointwise. Qed.
  Lemma image_pi1 (i : M -> A) (j : N -> B) : image pi1 pi1 (in_product i j) i. Proof. pointwise. Qed.
  Lemma image_pi2 (i : M -> A) (j : N -> B) : image pi2 pi2 (in_product i j) j. Proof. pointwise. Qed.
  Lemma image_inl (i : M -> A) (j : N -> B) : image inl inl i (in_sum i j). Proof. pointwise. Qed.
  Lemma image_inr (i : M -> A) (j : N -> B) : image inr inr j (in_sum i j). Proof. pointwise. Qed.
  Lemma image_forget (i : M -> A) : image forget forget i (kept unit). Proof. pointwise. Qed.
  Lemma image_empty (i : M -> A) : image empty empty (kept void) i. Proof. intros [[]|] w; cbn; now rewrite andthen_ends. Qed.

  Lemma image_compose {n g m f} {i : M -> A} {j : N -> B} {k : K -> Y} : image n g j k -> image m f i j -> image (n ∘ m) (g ∘ f) i k.
  Proof. intros G F a w. cbn. rewrite F, andthen_mapping, andthen_assoc. apply andthen_ext. intros. apply G. Qed.

  Lemma image_pair {m f n g} {i : M -> A} {j : N -> B} {k : K -> Y} :
    image m f i j -> image n g i k -> image ⟨m, n⟩ ⟨f, g⟩ i (in_product j k).
  Proof.
    intros F G [v|x] w; cbn; [|now rewrite andthen_ends]. rewrite (F (Ordinary v)), andthen_mapping, andthen_assoc.
    apply andthen_ext. intros [a|x] s _; cbn; [|now rewrite andthen_ends]. rewrite (G (Ordinary v)), !andthen_mapping.
    apply andthen_ext. now intros [].
  Qed.

  Lemma image_copair {m f n g} {i : M -> A} {j : N -> B} {k : K -> Y} :
    image m f i k -> image n g j k -> image ⟦m | n⟧ ⟦f | g⟧ (in_sum i j) k.
  Proof. intros F G [[v|v]|x]; [apply (F (Ordinary v)) | apply (G (Ordinary v)) | apply (G (Exceptional x))]. Qed.

  Lemma image_down {m f} {i : M -> A} {j : N -> B} : image m f i j -> image (down m) (down f) i j.
  Proof. intros F [v|x] w; [apply (F (Ordinary v)) | cbn; now rewrite andthen_ends]. Qed.
End Images.

Lemma image_loop {m b n c} : image m b (kept unit) (in_sum (kept unit) (kept unit)) -> image n c (kept unit) (kept unit) ->
  image (loop m n) (loop b c) (kept unit) (kept unit).
Proof.
  rewrite !image_inert; try apply inert_sum; try reflexivity. intros B C. exact (f_equal2 looping B C).
Qed.

Theorem retyped e {X Y} {m f g : term X Y} {i j} : image m f i j -> image m g i j -> inert i -> inert j -> equation e f g.
Proof. intros F G I J. apply image_inert in F, G; auto. apply same_denotation. now rewrite F, G. Qed.
